//! The frames of an animation as pixels, one after another.

use super::rasteriser::Rasteriser;
use glam::{IVec2, UVec2};
use roundel_core::color::Color;
use roundel_core::error::{Error, Result};
use roundel_core::option::SIZE;
use roundel_core::progress::Progress;
use roundel_core::scene::{Region, Scene};
use std::sync::{Arc, mpsc};

/// A frame is held whole, and players go no larger.
const MAX_SIDE_PX: u32 = 8192;

/// RGBA with straight alpha, row by row.
pub type Pixels = [[u8; 4]];
pub type SceneOf<'a> = dyn Fn(usize) -> Result<Arc<Scene>> + Sync + 'a;

pub struct Animation<'a> {
    pub size: UVec2,
    pub count: usize,
    pub fps: f64,
    /// If the frames are not opaque, what they are laid on in a format that must be.
    pub backdrop: Option<Color>,
    scene: &'a SceneOf<'a>,
    progress: &'a Progress,
}

pub fn check_size(size: [u32; 2]) -> Result<()> {
    let refusal =
        || Error::usage(format!("an animation is at most 8,192 pixels a side; lower {SIZE}, or write frames/%04d.png"));
    if size.iter().all(|side| *side <= MAX_SIDE_PX) { Ok(()) } else { Err(refusal()) }
}

impl<'a> Animation<'a> {
    pub fn new(
        size: [u32; 2],
        count: usize,
        fps: f64,
        backdrop: Option<Color>,
        scene: &'a SceneOf<'a>,
        progress: &'a Progress,
    ) -> Result<Self> {
        check_size(size).map(|()| Self { size: size.into(), count, fps, backdrop, scene, progress })
    }

    /// Gives each frame to `encode`, with the one before it. The next is drawn meanwhile.
    pub fn each_frame(
        &self,
        rasteriser: &mut Rasteriser,
        must_be_opaque: bool,
        mut encode: impl FnMut(&Pixels, Option<&Pixels>) -> Result<()>,
    ) -> Result<()> {
        self.progress.start(self.count as u64);
        std::thread::scope(|scope| {
            let (sender, drawn) = mpsc::sync_channel(1);
            scope.spawn(move || {
                let mut draw = |index| (self.scene)(index).and_then(|scene| rasteriser.pixels(&scene, scene.region()));
                (0..self.count).try_for_each(|index| sender.send(draw(index)).ok())
            });
            let mut before: Option<Vec<u8>> = None;
            for frame in drawn {
                let mut frame = frame?;
                if let Some(backdrop) = self.backdrop.filter(|_| must_be_opaque) {
                    for [r, g, b, alpha] in frame.as_chunks_mut().0 {
                        [*r, *g, *b] = Color { rgb: [*r, *g, *b], alpha: f32::from(*alpha) / 255.0 }.over(backdrop).rgb;
                        *alpha = 255;
                    }
                }
                encode(frame.as_chunks().0, before.as_ref().map(|before| before.as_chunks().0))?;
                before = Some(frame);
                self.progress.advance(1);
                self.progress.check()?;
            }
            Ok(())
        })
    }

    /// The least region outside which a frame is the same as the one before. It is never empty.
    pub fn changed(&self, frame: &Pixels, before: Option<&Pixels>) -> Region {
        let (width, Some(before)) = (self.size.x as usize, before) else { return Region::sized(self.size) };
        let (mut first, mut last) = (IVec2::MAX, IVec2::ZERO);
        for (y, (now, then)) in
            (0..).zip(frame.chunks(width).zip(before.chunks(width))).filter(|(_, (now, then))| now != then)
        {
            let mut differing = (0..width).filter(|x| now[*x] != then[*x]).map(|x| IVec2::new(x as i32, y));
            for end in [differing.next(), differing.next_back()].into_iter().flatten() {
                (first, last) = (first.min(end), last.max(end));
            }
        }
        let origin = first.min(last);
        Region { origin, size: (last - origin + 1).as_uvec2() }
    }

    /// The rows of a region.
    pub fn rows<'p>(&self, frame: &'p Pixels, region: Region) -> impl Iterator<Item = &'p Pixels> + use<'p> {
        let rows = frame.chunks(self.size.x as usize).skip(region.origin.y as usize).take(region.size.y as usize);
        rows.map(move |row| &row[region.origin.x as usize..][..region.size.x as usize])
    }
}
