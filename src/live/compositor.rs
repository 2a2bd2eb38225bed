//! Puts a spread on a target for any camera, and redraws as little as it can.

use super::PreparedView;
use crate::cpu;
use crate::geo::Camera;
use crate::gpu::blit::{self, Blit, Piece};
use crate::gpu::{Gpu, SceneRenderer, Target};
use crate::map::scene_builder;
use crate::rect::Rect;
use crate::scene::{Group, Layer, Mark, Region, Scene, Speck, bounds_of};
use glam::{DVec2, Vec2};
use std::sync::{Arc, Weak};

pub struct Frame<'a> {
    pub view: &'a Arc<PreparedView>,
    pub camera: Camera,
    /// For each panel, marks that stand in for the spread's own, in its px.
    pub stand_ins: Option<Vec<Vec<Mark>>>,
}

/// A panel's pixels. Pixel p of the scene is kept at p modulo the texture's size, so a pan moves none.
struct Canvas {
    texture: wgpu::Texture,
    drawn: Option<Region>,
}

pub struct Compositor {
    renderer: SceneRenderer,
    blit: Blit,
    shown: Weak<PreparedView>,
    canvases: Vec<Canvas>,
    /// Lettering as last painted.
    sprites: Vec<(Group, Region, wgpu::Texture)>,
    painted: Vec<u8>,
}

impl Compositor {
    pub fn new(gpu: Gpu) -> Self {
        Self {
            blit: Blit::new(&gpu),
            renderer: SceneRenderer::new(gpu),
            shown: Weak::new(),
            canvases: Vec::new(),
            sprites: Vec::new(),
            painted: Vec::new(),
        }
    }

    pub fn gpu(&self) -> &Gpu {
        &self.renderer.gpu
    }

    /// Submits one frame. `then` may draw over it in the same pass.
    pub fn show(&mut self, showing: Frame, target: &wgpu::Texture, then: impl FnOnce(&mut wgpu::RenderPass<'static>)) {
        let Frame { view, camera, stand_ins } = showing;
        let (style, ratio) = (&view.style, view.style.settings.ratio());
        if !std::mem::replace(&mut self.shown, Arc::downgrade(view)).ptr_eq(&self.shown) {
            self.canvases.iter_mut().for_each(|canvas| canvas.drawn = None);
        }
        let is_stretched = camera.zoom != view.camera().zoom && view.is_heavy();
        let mut stand_ins = stand_ins.into_iter().flatten();
        self.fit_canvases(view, target);
        let places: Vec<_> = (0..view.panels.len())
            .map(|panel| self.update(panel, view, camera, stand_ins.next(), is_stretched))
            .collect();

        let grids: Vec<Group> = view
            .panels
            .iter()
            .filter_map(|(panel, _)| scene_builder::grid(&view.data, style, panel.frame, camera))
            .collect();
        // A stretched picture no longer matches its legend.
        let over = scene_builder::lettering(&view.data, style, camera)
            .into_iter()
            .chain(view.legend.clone().filter(|_| !is_stretched));
        let mut old = std::mem::take(&mut self.sprites);
        let whole = Region::of(Rect::sized(DVec2::ZERO, style.layout.size), ratio);
        grids.into_iter().for_each(|group| self.add_sprite(group, whole, ratio, &mut old));
        let under_count = self.sprites.len();
        over.for_each(|group| self.add_sprite(group, whole, ratio, &mut old));

        let sprites = self.sprites.iter().map(|(_, region, texture)| Piece {
            texture,
            place: region.rect(),
            source_corner: DVec2::ZERO,
            source_step: 1.0,
            is_opaque: false,
        });
        let panels = self.canvases.iter().zip(places).filter(|(_, place)| !place.0.is_empty()).map(
            |(canvas, (place, source_corner, source_step))| Piece {
                texture: &canvas.texture,
                place,
                source_corner,
                source_step,
                is_opaque: !style.settings.is_plane(),
            },
        );
        let pieces: Vec<Piece> =
            sprites.clone().take(under_count).chain(panels).chain(sprites.skip(under_count)).collect();
        self.blit.draw(&self.renderer.gpu, target, style.theme.background, &pieces, then);
    }

    /// A frame with no map.
    #[cfg(feature = "viewer")]
    pub fn show_blank(
        &mut self,
        background: crate::color::Color,
        target: &wgpu::Texture,
        then: impl FnOnce(&mut wgpu::RenderPass<'static>),
    ) {
        self.blit.draw(&self.renderer.gpu, target, background, &[], then);
    }

    fn add_sprite(&mut self, group: Group, whole: Region, ratio: f64, old: &mut Vec<(Group, Region, wgpu::Texture)>) {
        let Some(region) = Region::of(bounds_of(&group.items).grown(4.0), ratio).within(whole) else { return };
        let kept =
            old.iter().position(|sprite| sprite.1 == region && sprite.0 == group).map(|index| old.swap_remove(index));
        self.sprites.push(kept.unwrap_or_else(|| {
            cpu::paint(std::slice::from_ref(&group), None, region, ratio, &mut self.painted);
            (group, region, blit::painted_texture(&self.renderer.gpu, region.size, &self.painted))
        }));
    }

    /// One canvas for each panel, of its size.
    fn fit_canvases(&mut self, view: &PreparedView, target: &wgpu::Texture) {
        self.canvases.truncate(view.panels.len());
        for (index, (panel, scene)) in view.panels.iter().enumerate() {
            let size = Region::of(panel.frame, scene.ratio).size.map(|side| side.max(1));
            if self.canvases.get(index).is_none_or(|canvas| [canvas.texture.width(), canvas.texture.height()] != size) {
                self.canvases.truncate(index);
                self.canvases.push(Canvas { texture: blit::texture_for(self.gpu(), size, target), drawn: None });
            }
        }
    }

    /// Brings a canvas up to date. Gives its place on the target, the texture pixel at that place's corner, and the step.
    fn update(
        &mut self,
        index: usize,
        view: &PreparedView,
        camera: Camera,
        stand_ins: Option<Vec<Mark>>,
        is_stretched: bool,
    ) -> (Rect, DVec2, f64) {
        let ((panel, scene), own) = (&view.panels[index], view.camera());
        let frame = Region::of(panel.frame, scene.ratio);
        let size = frame.size.map(|side| side.max(1));
        let to_view = |px: DVec2| camera.px_from_world(panel.frame, own.world_from_px(panel.frame, px));
        let wrapped = |corner: DVec2| corner.rem_euclid(size.map(f64::from).into());
        if is_stretched {
            let drawn = self.canvases[index].drawn.unwrap_or(frame);
            self.uncover(index, scene, drawn);
            let whole =
                Rect::bounding([drawn.rect().min, drawn.rect().max].map(|px| to_view(px.map(|v| v / scene.ratio))))
                    .scaled(scene.ratio);
            let (place, step) = (whole.intersection(frame.rect()), own.zoom / camera.zoom);
            return (place, wrapped(drawn.rect().min + (place.min - whole.min) * step), step);
        }
        if stand_ins.is_some() || camera.zoom != own.zoom {
            let target = Target { texture: &self.canvases[index].texture, corner: [0; 2], is_straight: false };
            self.renderer.draw(&moved(scene, stand_ins, panel.frame, to_view), frame, target);
            self.canvases[index].drawn = None;
            return (frame.rect(), DVec2::ZERO, 1.0);
        }
        let shift = [0, 1].map(|i| ((to_view(DVec2::ZERO)[i] * scene.ratio).round()).clamp(-1e8, 1e8) as i32);
        let wanted = Region { origin: [0, 1].map(|i| frame.origin[i] - shift[i]), ..frame };
        self.uncover(index, scene, wanted);
        (frame.rect(), wrapped(wanted.rect().min), 1.0)
    }

    /// Draws what the canvas lacks of a region of its own size.
    fn uncover(&mut self, index: usize, scene: &Scene, wanted: Region) {
        let (canvas, all) = (&mut self.canvases[index], wanted.rect());
        let lacking = match canvas.drawn.replace(wanted).and_then(|drawn| drawn.within(wanted)).map(Region::rect) {
            None => vec![all],
            Some(kept) => vec![
                Rect::new(all.min.x, all.min.y, all.max.x, kept.min.y),
                Rect::new(all.min.x, kept.max.y, all.max.x, all.max.y),
                Rect::new(all.min.x, kept.min.y, kept.min.x, kept.max.y),
                Rect::new(kept.max.x, kept.min.y, all.max.x, kept.max.y),
            ],
        };
        let size = wanted.size.map(|side| side.max(1));
        for (piece, corner) in lacking.into_iter().flat_map(|strip| Region::of(strip, 1.0).wrapped(size)) {
            self.renderer.draw(scene, piece, Target { texture: &canvas.texture, corner, is_straight: false });
        }
    }
}

/// The scene with every position moved and every size kept, so that the legend stays true.
fn moved(scene: &Scene, stand_ins: Option<Vec<Mark>>, clip: Rect, to: impl Fn(DVec2) -> DVec2) -> Scene {
    let shifted = |center: Vec2| to(center.as_dvec2()).as_vec2();
    let own = &scene.layers[0];
    let specks = own.specks.iter().map(|speck| Speck { center: shifted(speck.center), ..*speck }).collect();
    let marks = stand_ins
        .as_ref()
        .unwrap_or(&own.marks)
        .iter()
        .map(|mark| Mark { center: shifted(mark.center), ..*mark })
        .collect();
    let mut under = scene.under.clone();
    under.iter_mut().flat_map(|group| &mut group.items).for_each(|item| item.reposition(&to));
    Scene {
        under,
        layers: vec![Layer { clip, marks: Arc::new(marks), specks: Arc::new(specks) }],
        over: Vec::new(),
        ..*scene
    }
}
