//! One redraw: background, grid, panels and lettering, in one submission.

use super::arena::{Arena, Recording};
use super::composite::Placement;
use super::context::Gpu;
use super::draw_data::{Redraw, Uploader};
use super::instances::Culling;
use super::lettering::{GuideCache, Sprite};
use super::panels::PanelRenderer;
use super::quad::Quad;
use super::sprites::{Mode, SpritePass};
use super::strips::{self, Canvases, Piece};
use super::toolkit::{self, Image, Layouts};
use glam::{DVec2, IVec2, UVec2};
use roundel_core::scene::Region;

/// A region of the picture, and the texture whose top left corner it goes to.
#[derive(Clone, Copy)]
pub struct Target<'a> {
    pub texture: &'a wgpu::Texture,
    pub region: Region,
    /// Whether colours are left unmultiplied by alpha.
    pub is_straight: bool,
}

impl<'a> Target<'a> {
    #[cfg(any(feature = "cli", feature = "viewer", test))]
    pub fn whole(texture: &'a wgpu::Texture) -> Self {
        Self { texture, region: Region::sized(toolkit::size_of_texture(texture)), is_straight: false }
    }
}

pub struct Compositor {
    uploader: Uploader,
    arena: Arena,
    passes: Passes,
    /// Where a redraw is put together if the target needs its colours converted.
    intermediate: Option<Image>,
}

struct Passes {
    panels: PanelRenderer,
    sprites: SpritePass,
    guides: GuideCache,
    canvases: Option<Canvases>,
}

impl Compositor {
    /// For a map that moves. A software adapter gets the shortcut of `strips`.
    pub fn new(gpu: &Gpu) -> Self {
        Self::with_strips(gpu, gpu.is_software())
    }

    pub fn with_strips(gpu: &Gpu, has_strips: bool) -> Self {
        let layouts = Layouts::new(gpu);
        let white = Image::upload(gpu, "white", &layouts, UVec2::ONE, &[255; 4]);
        let uploader = Uploader {
            gpu: gpu.clone(),
            layouts: layouts.clone(),
            tiles: Default::default(),
            mark_culling: if has_strips { strips::MARK_CULLING } else { Culling::COARSE },
            speck_culling: if has_strips { strips::SPECK_CULLING } else { Culling::COARSE },
        };
        let passes = Passes {
            panels: PanelRenderer::new(&uploader, &white),
            sprites: SpritePass::new(gpu, &layouts, &white),
            guides: GuideCache::new(gpu, &layouts),
            canvases: has_strips.then(|| Canvases::new(&layouts)),
        };
        Self { arena: Arena::new(gpu, &layouts), uploader, passes, intermediate: None }
    }

    pub fn gpu(&self) -> &Gpu {
        &self.uploader.gpu
    }

    pub fn uploader(&self) -> &Uploader {
        &self.uploader
    }

    /// Submits one redraw. `then` may draw over it in the last pass.
    pub fn draw(&mut self, redraw: Redraw, target: Target, then: impl FnOnce(&mut wgpu::RenderPass<'static>)) {
        let _span = tracing::info_span!("draw").entered();
        let Uploader { gpu, layouts, .. } = &self.uploader;
        let size = toolkit::size_of_texture(target.texture);
        let is_straight = target.is_straight && redraw.data.scene.background.alpha < 1.0;
        let must_convert = is_straight || target.texture.format().is_srgb();
        self.passes.panels.fit(size);
        self.intermediate.take_if(|kept| !must_convert || kept.size() != size);
        let mut recording = Recording::new(gpu, &mut self.arena);
        let mut last_pass = if must_convert {
            // Colours are blended as they are encoded and multiplied by alpha, as in SVG viewers.
            let new = || {
                Image::of(
                    gpu,
                    "whole picture",
                    layouts,
                    toolkit::texture(gpu, "whole picture", size, wgpu::TextureFormat::Rgba16Float),
                )
            };
            let intermediate = self.intermediate.get_or_insert_with(new);
            drop(self.passes.record(&mut recording, redraw, target.region, &intermediate.texture));
            let whole = Quad::part_of(intermediate, Region::sized(target.region.size), DVec2::ZERO, 1.0);
            let mode = if is_straight { Mode::ReplaceStraight } else { Mode::Replace };
            let mut pass = recording.render_pass("output", target.texture, None);
            self.passes.sprites.draw(&mut pass, recording.arena, target.texture, &[whole], mode);
            pass
        } else {
            self.passes.record(&mut recording, redraw, target.region, target.texture)
        };
        then(&mut last_pass);
        drop(last_pass);
        recording.submit();
    }

    /// A redraw with no map.
    #[cfg(feature = "viewer")]
    pub fn draw_blank(
        &mut self,
        color: roundel_core::color::Color,
        texture: &wgpu::Texture,
        then: impl FnOnce(&mut wgpu::RenderPass<'static>),
    ) {
        let mut recording = Recording::new(&self.uploader.gpu, &mut self.arena);
        then(&mut recording.render_pass("blank", texture, Some(color.premultiplied())));
        recording.submit();
    }
}

impl Passes {
    /// Gives the last pass, still open.
    fn record(
        &mut self,
        recording: &mut Recording,
        redraw: Redraw,
        region: Region,
        texture: &wgpu::Texture,
    ) -> wgpu::RenderPass<'static> {
        let scene = &redraw.data.scene;
        let pieces = self
            .canvases
            .as_mut()
            .and_then(|canvases| canvases.update(recording, &mut self.panels, redraw, region, texture));
        let in_texture = |quads: Vec<Quad>| -> Vec<Quad> {
            quads.into_iter().filter_map(|quad| quad.within(region)).map(|quad| quad.moved(-region.origin)).collect()
        };

        // What lies beside the region is the caller's, and must stay.
        let background = scene.background.premultiplied();
        let fills_texture = region.size == toolkit::size_of_texture(texture);
        let mut clear = fills_texture.then_some(background);
        if scene.has_grid() || !fills_texture || pieces.is_some() {
            let mut pass = recording.render_pass("grid", texture, clear.take());
            if !fills_texture {
                let backdrop = in_texture(vec![Quad::plain(region.rect(), background)]);
                self.sprites.draw(&mut pass, recording.arena, texture, &backdrop, Mode::Replace);
            }
            let grid =
                in_texture(self.guides.quads(scene.grids(redraw.camera), scene.ratio, region, redraw.is_zoomed()));
            self.sprites.draw(&mut pass, recording.arena, texture, &grid, Mode::Over);
        }

        let mut kept: Vec<Quad> = Vec::new();
        match pieces {
            None => {
                let placement = Placement { texture, corner: IVec2::ZERO, is_blended: scene.has_grid(), clear };
                self.panels.draw(recording, redraw, region, placement);
            }
            Some(pieces) if !scene.has_grid() && pieces.iter().all(|piece| piece.can_be_copied_to(texture)) => {
                pieces.iter().for_each(|piece| piece.copy_to(texture, &mut recording.encoder));
            }
            Some(pieces) => kept.extend(pieces.iter().map(Piece::quad)),
        }

        let lettering = in_texture(self.lettering(redraw, region));
        let mut pass = recording.render_pass("lettering", texture, None);
        self.sprites.draw(
            &mut pass,
            recording.arena,
            texture,
            &kept,
            if scene.has_grid() { Mode::Over } else { Mode::Replace },
        );
        self.sprites.draw(&mut pass, recording.arena, texture, &lettering, Mode::Over);
        pass
    }

    fn lettering(&mut self, redraw: Redraw, region: Region) -> Vec<Quad> {
        let Redraw { data, camera, .. } = redraw;
        let scene = &data.scene;
        let mut quads = Vec::new();
        // Labels were placed clear of each other at the scene's own zoom.
        for (panel, uploaded) in scene.panels.iter().zip(&data.panels).filter(|_| !redraw.is_zoomed()) {
            let shift = camera.px_from_px_of(scene.camera, panel.viewport).translation * scene.ratio;
            let labels = uploaded.labels.iter().map(|label| label.quad().moved(shift.round().as_ivec2()));
            quads.extend(labels.filter_map(|label| label.within(Region::of(panel.viewport, scene.ratio))));
        }
        quads.extend(self.guides.quads(scene.captions(camera), scene.ratio, region, redraw.is_zoomed()));
        quads.extend(data.sprites.iter().map(Sprite::quad));
        quads
    }
}
