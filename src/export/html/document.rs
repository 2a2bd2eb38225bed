//! The text of a page. Users' words are only in its title and its description, escaped; the rest are in base64.

use super::script::page_script;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use flate2::Compression;
use flate2::write::GzEncoder;
use roundel_core::color::Color;
use roundel_core::error::{Error, Result};
use roundel_core::text::printable;
use std::io::Write;

/// scripts/make-engine rebuilds both.
const UNPACKER: &[u8] = include_bytes!("../../../web/unpack.wasm.gz");
const ENGINE: &[u8] = include_bytes!("../../../web/engine.wasm.lzma");

pub struct Document<'a> {
    pub title: &'a str,
    pub alt: &'a str,
    pub language: &'a str,
    pub paper: Color,
    /// In CSS px.
    pub size: [f64; 2],
    pub still: &'a [u8],
}

/// As gzip, which a browser can undo.
pub fn deflated(bytes: &[u8]) -> Result<Vec<u8>> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes).and_then(|()| encoder.finish()).map_err(Error::write)
}

fn escaped(text: &str) -> String {
    let line = printable(&text.replace(['\n', '\r', '\t'], " "));
    line.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

impl Document<'_> {
    /// `package` is deflated.
    pub fn text(&self, package: &[u8]) -> String {
        let (Self { language, paper: Color { rgb: [r, g, b], .. }, .. }, script) = (self, page_script());
        let ([title, alt], [width, height]) = ([self.title, self.alt].map(escaped), self.size.map(f64::round));
        let [still, unpacker, engine, package] =
            [self.still, UNPACKER, ENGINE, package].map(|bytes| STANDARD.encode(bytes));
        format!(
            r#"<!doctype html>
<html lang="{language}">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<link rel="icon" href="data:,">
<style>body {{ margin: 0; background: rgb({r} {g} {b}) }} roundel-map {{ display: block; margin: 0 auto; max-width: {width}px }}</style>
</head>
<body>
<main>
<roundel-map>
<img alt="{alt}" width="{width}" height="{height}" style="display: block; max-width: 100%; height: auto" src="data:image/png;base64,{still}">
<script type="text/plain">{unpacker}</script>
<script type="text/plain">{engine}</script>
<script type="text/plain">{package}</script>
</roundel-map>
<script>{script}</script>
</main>
</body>
</html>
"#
        )
    }
}
