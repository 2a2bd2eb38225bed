//! What draws.

use roundel_core::choice;
use roundel_core::error::Error;
use roundel_core::option::BACKEND;
use roundel_core::spelling::Wording;

choice! {
    /// What draws the picture.
    Backend {
        /// wgpu if there is any adapter, else the CPU.
        Auto = "auto",
        /// wgpu, or an error.
        Gpu = "gpu",
        /// The CPU rasteriser, for machines with no adapter.
        Cpu = "cpu",
        /// A device that checks all and draws nothing, with which `bench` times the CPU's share of a frame.
        Null = "null",
    }
}

impl Backend {
    /// For whatever must draw.
    pub(crate) fn null_refusal() -> Error {
        let purpose = Wording { command: ", and is for `roundel bench`", python: "" };
        Error::usage(format!("{BACKEND}=null draws nothing{purpose}; drop it"))
    }
}
