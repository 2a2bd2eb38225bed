//! Embeds the glyphs that a PDF uses, with their characters so that the text can be searched and edited.

use super::deflate::deflated;
use pdf_writer::types::{CidFontType, FontFlags, SystemInfo, UnicodeCmap};
use pdf_writer::{Filter, Name, Pdf, Ref, Str};
use roundel_core::error::{Error, Result};
use roundel_core::scene::type_setting::{Font, Glyph};
use rustybuzz::ttf_parser::{GlyphId, name_id};
use std::collections::BTreeMap;
use subsetter::GlyphRemapper;

struct Used {
    font: &'static Font,
    remapper: GlyphRemapper,
    /// For each code, its character and its advance in ems.
    codes: BTreeMap<u16, (char, f64)>,
}

#[derive(Default)]
pub struct Fonts(Vec<Used>);

impl Fonts {
    /// The index of the glyph's font, its code there, and its advance in ems.
    pub fn code(&mut self, glyph: &Glyph) -> (usize, u16, f64) {
        let index = self.0.iter().position(|used| std::ptr::eq(used.font, glyph.font)).unwrap_or(self.0.len());
        self.0.extend((index == self.0.len()).then(|| Used {
            font: glyph.font,
            remapper: GlyphRemapper::new(),
            codes: BTreeMap::new(),
        }));
        let code = self.0[index].remapper.remap(glyph.id);
        let advance = f64::from(glyph.font.face.glyph_hor_advance(GlyphId(glyph.id)).unwrap_or(0)) / glyph.font.em();
        self.0[index].codes.insert(code, (glyph.character, advance));
        (index, code, advance)
    }

    pub fn embed(&self, pdf: &mut Pdf, next: &mut Ref) -> Result<Vec<Ref>> {
        self.0.iter().map(|used| used.embed(pdf, [(); 5].map(|()| next.bump()))).collect()
    }
}

impl Used {
    fn embed(&self, pdf: &mut Pdf, [outer, inner, descriptor, characters, file]: [Ref; 5]) -> Result<Ref> {
        let face = &self.font.face;
        let font_name = face
            .names()
            .into_iter()
            .filter(|name| name.name_id == name_id::POST_SCRIPT_NAME)
            .find_map(|name| name.to_string());
        let font_name = font_name.unwrap_or(format!("Font{}", outer.get()));
        let subset = subsetter::subset(self.font.data, self.font.index, &self.remapper).map_err(|cause| {
            Error::data(format!("cannot embed the font {font_name} ({cause}); write an SVG or a PNG instead"))
                .caused_by(cause)
        })?;
        let tagged = format!("ROUNDL+{font_name}");
        let (name, is_cff) = (Name(tagged.as_bytes()), face.tables().glyf.is_none());
        let system = SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };
        pdf.type0_font(outer)
            .base_font(name)
            .encoding_predefined(Name(b"Identity-H"))
            .descendant_font(inner)
            .to_unicode(characters);
        {
            let mut font = pdf.cid_font(inner);
            font.subtype(if is_cff { CidFontType::Type0 } else { CidFontType::Type2 })
                .base_font(name)
                .system_info(system)
                .font_descriptor(descriptor);
            if !is_cff {
                font.cid_to_gid_map_predefined(Name(b"Identity"));
            }
            let mut widths = font.widths();
            self.codes.iter().for_each(|(code, (_, advance))| _ = widths.same(*code, *code, (advance * 1000.0) as f32));
        }
        let units = |length: i16| (f64::from(length) * 1000.0 / self.font.em()) as f32;
        let bounds = face.global_bounding_box();
        pdf.font_descriptor(descriptor)
            .name(name)
            .flags(FontFlags::SYMBOLIC)
            .bbox(pdf_writer::Rect::new(
                units(bounds.x_min),
                units(bounds.y_min),
                units(bounds.x_max),
                units(bounds.y_max),
            ))
            .italic_angle(0.0)
            .ascent(units(face.ascender()))
            .descent(units(face.descender()))
            .cap_height(units(face.capital_height().unwrap_or(face.ascender())))
            .stem_v(80.0)
            .pair(Name(if is_cff { b"FontFile3" } else { b"FontFile2" }), file);
        let mut map = UnicodeCmap::new(Name(b"Custom"), system);
        self.codes.iter().for_each(|(code, (character, _))| map.pair(*code, *character));
        pdf.cmap(characters, &map.finish());
        let packed = deflated(&subset);
        let mut stream = pdf.stream(file, &packed);
        stream.filter(Filter::FlateDecode);
        if is_cff {
            stream.pair(Name(b"Subtype"), Name(b"OpenType"));
        }
        Ok(outer)
    }
}
