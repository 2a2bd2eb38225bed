//! Natural Earth's land, lakes and borders, and the Census Bureau's United States, as scripts/make_assets.py packs
//! them.

use crate::places::packed_lines;
use rayon::prelude::*;
use roundel_core::geo::{Path, Projector};
use roundel_core::ground::{Outlines, ScaleLimits, projected};
use std::sync::OnceLock;

const COARSE: &[u8] = include_bytes!("../../assets/land-50m.zst");
const DETAILED: &[u8] = include_bytes!("../../assets/land-10m.zst");
const USA: &[u8] = include_bytes!("../../assets/land-usa.zst");
const LARGE_STATES: &[u8] = include_bytes!("../../assets/states-50m.zst");
const ALL_STATES: &[u8] = include_bytes!("../../assets/states-10m.zst");
const STATES_BELOW_METRES_PER_PX: f64 = 14_000.0;
const ALL_STATES_BELOW_METRES_PER_PX: f64 = 1500.0;
const DETAILED_BELOW_METRES_PER_PX: f64 = 4000.0;
/// The coast is true to about a kilometre, so it fades out between these scales.
const FULL_AT_METRES_PER_PX: f64 = 120.0;
const GONE_AT_METRES_PER_PX: f64 = 25.0;

/// Each scale is unpacked when it is first needed.
#[derive(Default)]
pub struct BuiltIn {
    coarse: OnceLock<Outlines>,
    detailed: OnceLock<Outlines>,
    large_states: OnceLock<Outlines>,
    all_states: OnceLock<Outlines>,
}

impl BuiltIn {
    pub const LIMITS: ScaleLimits = ScaleLimits {
        land: &[DETAILED_BELOW_METRES_PER_PX],
        state_lines: &[STATES_BELOW_METRES_PER_PX, ALL_STATES_BELOW_METRES_PER_PX],
        fading: [FULL_AT_METRES_PER_PX, GONE_AT_METRES_PER_PX],
    };

    pub fn outlines(&self, metres_per_px: f64, projector: &Projector) -> &Outlines {
        let is_detailed = metres_per_px < DETAILED_BELOW_METRES_PER_PX;
        let (kept, packed) = match projector {
            // Its insets stand where Mexico would.
            Projector::AlbersUsa => (&self.coarse, USA),
            _ if is_detailed => (&self.detailed, DETAILED),
            _ => (&self.coarse, COARSE),
        };
        once(kept, packed, projector)
    }

    /// Those of the largest countries, and closer in those of all.
    pub fn state_lines(&self, metres_per_px: f64, projector: &Projector) -> &[Path] {
        match projector {
            Projector::AlbersUsa => &[],
            _ if metres_per_px < ALL_STATES_BELOW_METRES_PER_PX => &once(&self.all_states, ALL_STATES, projector).lines,
            _ if metres_per_px < STATES_BELOW_METRES_PER_PX => &once(&self.large_states, LARGE_STATES, projector).lines,
            _ => &[],
        }
    }
}

fn once<'a>(kept: &'a OnceLock<Outlines>, packed: &[u8], projector: &Projector) -> &'a Outlines {
    kept.get().unwrap_or_else(|| {
        // Outside the lock: a thread that waits for the pool meanwhile may be handed another caller of this.
        let outlines = unpacked(packed, projector);
        kept.get_or_init(|| outlines)
    })
}

fn unpacked(packed: &[u8], projector: &Projector) -> Outlines {
    let paths = packed_lines::unpacked(&zstd::decode_all(packed).expect("a valid built-in file"));
    let all =
        |kind: usize| paths[kind].par_iter().flat_map_iter(|path| projected(projector, path, kind == 0)).collect();
    Outlines { rings: all(0), lines: all(1) }
}
