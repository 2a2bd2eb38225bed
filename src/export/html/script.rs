//! Joins the modules in web/ into the script of a page, and into that of the widget.

use super::shader;
use serde_json::json;

macro_rules! web {
    ($($name:literal),*) => { concat!($(include_str!(concat!("../../../web/", $name))),*) };
}

const STYLE: &str = web!("style.css");
const SHARED: &str = web!("dom.js", "moves.js", "tooltip.js", "gestures.js", "time-bar.js", "map-view.js");

/// The modules have no name in common, so they can share one scope. Comments and indents are left out.
fn joined(modules: &[&str]) -> String {
    let lines = modules.iter().flat_map(|module| module.lines()).map(str::trim);
    let is_code =
        |line: &&str| !line.is_empty() && !["import ", "//", "/**", "* ", "*/"].iter().any(|it| line.starts_with(it));
    Vec::from_iter(lines.filter(is_code).map(|line| line.strip_prefix("export ").unwrap_or(line))).join("\n")
}

pub fn page_script() -> String {
    let worker = joined(&[web!("bytes.js", "painter.js", "worker.js")]);
    let parts = json!({"style": joined(&[STYLE]), "worker": worker, "shaders": shader::in_glsl()});
    let code = joined(&[
        SHARED,
        web!("marks.js", "search.js", "switches.js", "bytes.js", "engine.js", "page-view.js", "element.js"),
    ]);
    format!("(() => {{\n\"use strict\";\n{code}\ndefineElement({});\n}})();", parts.to_string().replace('<', "\\u003c"))
}

/// An ES module for anywidget.
#[cfg(feature = "bindings")]
pub fn widget_script() -> String {
    format!("{}\nexport default defineWidget({});", joined(&[SHARED, web!("widget.js")]), json!(joined(&[STYLE])))
}
