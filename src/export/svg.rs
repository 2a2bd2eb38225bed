//! SVG with real circles and text, in named groups.

use super::vector;
use base64::prelude::{BASE64_STANDARD, Engine};
use glam::DVec2;
use roundel_core::color::Color;
use roundel_core::error::{Error, Result};
use roundel_core::geo::Path;
use roundel_core::plan::PagePlan;
use roundel_core::scene::mark_parts::{Outline, Stroked, on_circle, parts};
use roundel_core::scene::type_setting::Typeface;
use roundel_core::scene::{Group, Item, Mark, Raster, Scene, Tag, Text};
use roundel_core::text::printable;
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;
use std::io::{self, Write};

const NAMESPACES: &str = r#"xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink""#;

pub fn write(scene: &Scene, page: &PagePlan, out: &mut dyn Write) -> Result<()> {
    Svg { out, ids: Vec::new(), halo_count: 0, ratio: scene.ratio }.scene(scene, page).map_err(Error::write)
}

struct Svg<'a> {
    out: &'a mut dyn Write,
    ids: Vec<&'static str>,
    halo_count: usize,
    ratio: f64,
}

fn short(number: f64) -> f64 {
    (number * 1000.0).round() / 1000.0 + 0.0
}

fn pair(DVec2 { x, y }: DVec2) -> String {
    format!("{} {}", short(x), short(y))
}

fn paint(role: &str, color: Color) -> String {
    let opacity = if color.alpha < 1.0 { format!(r#" {role}-opacity="{}""#, color.alpha) } else { String::new() };
    format!(r#" {role}="{}"{opacity}"#, color.opaque_css())
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

fn font_family(typeface: Typeface) -> String {
    // A font's name is also read as CSS.
    let name = typeface.family.replace(|c: char| !c.is_alphanumeric() && !" -_".contains(c), "");
    let own = if typeface == Typeface::default() { String::new() } else { format!("'{name}', ") };
    own + "Inter, Helvetica, Arial, sans-serif"
}

/// Those of a symbol, for a page's styles and scripts.
fn attributes(tag: &Tag) -> String {
    let mut attributes = String::new();
    if let Some(category) = tag.category.as_ref().filter(|category| !category.is_empty()) {
        let lower = category.to_lowercase();
        let words = Vec::from_iter(lower.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()));
        attributes +=
            &format!(r#" class="category-{}" data-category="{}""#, words.join("-"), escaped(&printable(category)));
    }
    attributes.extend(tag.name.as_ref().map(|name| format!(r#" data-name="{}""#, escaped(&printable(name)))));
    attributes + &format!(r#" data-value="{}""#, tag.value)
}

fn path_data(paths: &[Path], ending: &str) -> String {
    let one = |path: &Path| {
        format!(
            "M{}{ending}",
            path.points
                .iter()
                .map(|point| pair(point.map(|v| (v * 100.0).round() / 100.0)))
                .collect::<Vec<_>>()
                .join(" ")
        )
    };
    paths.iter().map(one).collect()
}

impl Svg<'_> {
    /// The name, numbered from its second use.
    fn id(&mut self, name: &'static str) -> String {
        self.ids.push(name);
        let uses = self.ids.iter().filter(|id| **id == name).count();
        name.replace(' ', "-") + &if uses > 1 { format!("-{uses}") } else { String::new() }
    }

    fn scene(&mut self, scene: &Scene, page: &PagePlan) -> io::Result<()> {
        let (DVec2 { x: width, y: height }, [pixel_width, pixel_height]) = (scene.size, scene.region().size.to_array());
        writeln!(self.out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        let [outer_width, outer_height] = match page.is_for_print {
            true => [width, height].map(|px| format!("{}mm", short(px * 25.4 / 96.0))),
            false => [pixel_width, pixel_height].map(|px| px.to_string()),
        };
        let size = format!(r#"width="{outer_width}" height="{outer_height}" viewBox="0 0 {width} {height}""#);
        writeln!(self.out, r#"<svg {NAMESPACES} {size} font-family="{}">"#, font_family(page.layout.typeface))?;
        if scene.background.alpha > 0.0 {
            writeln!(
                self.out,
                r#"<rect id="background" width="{width}" height="{height}"{}/>"#,
                paint("fill", scene.background)
            )?;
        }
        scene.under().iter().try_for_each(|group| self.group(group))?;
        for (panel, layers) in scene.panels.iter().flat_map(vector::layers_of) {
            let (id, DVec2 { x, y }, DVec2 { x: width, y: height }) =
                (self.id("symbols"), panel.viewport.min, panel.viewport.size());
            writeln!(
                self.out,
                r#"<clipPath id="{id}-frame"><rect x="{x}" y="{y}" width="{width}" height="{height}"/></clipPath>"#
            )?;
            writeln!(self.out, r#"<g id="{id}" clip-path="url(#{id}-frame)">"#)?;
            vector::marks_of(panel, layers)
                .try_for_each(|(mark, tag)| self.mark(&mark, &tag.map(attributes).unwrap_or_default()))?;
            writeln!(self.out, "</g>")?;
        }
        scene.over().iter().try_for_each(|group| self.group(group))?;
        writeln!(self.out, "</svg>")
    }

    fn group(&mut self, group: &Group) -> io::Result<()> {
        let id = self.id(group.name);
        writeln!(self.out, r#"<g id="{id}">"#)?;
        for item in &group.items {
            match item {
                Item::Area { rings: paths, .. } | Item::Lines { paths, .. } if paths.is_empty() => {}
                Item::Area { rings, color } => {
                    writeln!(self.out, r#"<path d="{}"{}/>"#, path_data(rings, "Z"), paint("fill", *color))?
                }
                Item::Raster(raster) => self.raster(raster)?,
                Item::Lines { paths, color, width, is_round } => {
                    let cap = if *is_round { r#" stroke-linecap="round""# } else { "" };
                    let stroke = format!(
                        r#"{} stroke-width="{}" stroke-linejoin="round""#,
                        paint("stroke", *color),
                        short(*width)
                    );
                    writeln!(self.out, r#"<path d="{}" fill="none"{stroke}{cap}/>"#, path_data(paths, ""))?;
                }
                Item::Mark(mark) => self.mark(mark, "")?,
                Item::Text(text) => self.text(text)?,
            }
        }
        writeln!(self.out, "</g>")
    }

    fn raster(&mut self, raster: &Raster) -> io::Result<()> {
        let ((size, pixels), mut file) = (vector::pixels_of(raster, self.ratio), Vec::new());
        let mut encoder = png::Encoder::new(&mut file, size.x, size.y);
        encoder.set_color(png::ColorType::Rgba);
        encoder.write_header()?.write_image_data(pixels.as_flattened())?;
        let (DVec2 { x, y }, DVec2 { x: width, y: height }) = (raster.clip.min, raster.clip.size());
        let place = format!(r#"x="{x}" y="{y}" width="{width}" height="{height}" preserveAspectRatio="none""#);
        writeln!(self.out, r#"<image {place} href="data:image/png;base64,{}"/>"#, BASE64_STANDARD.encode(file))
    }

    fn mark(&mut self, mark: &Mark, attributes: &str) -> io::Result<()> {
        for Stroked { outline, mut fill, mut stroke } in parts(mark, true) {
            let mut element = match outline {
                Outline::Circle { center: DVec2 { x, y }, radius } => {
                    format!(r#"circle cx="{}" cy="{}" r="{}""#, short(x), short(y), short(radius))
                }
                Outline::Polygon(corners) => {
                    format!(r#"polygon points="{}""#, corners.into_iter().map(pair).collect::<Vec<_>>().join(" "))
                }
                Outline::Arc { center, radius, angles: [from, to] } => {
                    let to_point =
                        |angle| format!("A{0} {0} 0 0 1 {1}", short(radius), pair(on_circle(center, radius, angle)));
                    let closing = if fill.is_some() { format!("L{}Z", pair(center)) } else { String::new() };
                    format!(
                        r#"path d="M{}{}{}{closing}""#,
                        pair(on_circle(center, radius, from)),
                        to_point((from + to) / 2.0),
                        to_point(to)
                    )
                }
            };
            if let (Some(fill), Some((ring, _))) = (&mut fill, &mut stroke)
                && ring.alpha < 1.0
            {
                element += &format!(r#" opacity="{}""#, ring.alpha);
                (fill.alpha, ring.alpha) = (1.0, 1.0);
            }
            element += &fill.map_or(r#" fill="none""#.to_owned(), |color| paint("fill", color));
            element.extend(
                stroke.map(|(color, width)| format!(r#"{} stroke-width="{}""#, paint("stroke", color), short(width))),
            );
            writeln!(self.out, "<{element}{attributes}/>")?;
        }
        Ok(())
    }

    fn text(&mut self, text: &Text) -> io::Result<()> {
        let anchor = ["", r#" text-anchor="middle""#, r#" text-anchor="end""#][(text.align * 2.0) as usize];
        let weight = if text.is_bold { r#" font-weight="bold""# } else { "" };
        let place = format!(r#"x="{}" y="{}" font-size="{}""#, short(text.at.x), short(text.at.y), short(text.size));
        let escaped = escaped(&text.text);
        let attributes = format!("{place}{anchor}{weight}{}", paint("fill", text.color));
        let Some(halo) = text.halo else { return writeln!(self.out, "<text {attributes}>{escaped}</text>") };
        // Not every reader knows `paint-order`. The hash keeps apart the ids of pictures in one page.
        self.halo_count += 1;
        let id = format!("text-{}-{:08x}", self.halo_count, FxBuildHasher.hash_one((&attributes, &escaped)) as u32);
        let stroke =
            format!(r#"{} stroke-width="{}" stroke-linejoin="round""#, paint("stroke", halo), short(text.halo_width()));
        writeln!(self.out, r##"<use xlink:href="#{id}"{stroke}/>"##)?;
        writeln!(self.out, r#"<text {attributes} id="{id}">{escaped}</text>"#)
    }
}
