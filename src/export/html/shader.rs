//! The shader of marks, translated for WebGL 2.

use naga::back::glsl::{Options, PipelineOptions, Version, Writer, WriterFlags};
use naga::back::pipeline_constants::process_overrides;
use naga::valid::{Capabilities, ValidationFlags, Validator};
use naga::{ShaderStage, front::wgsl};

const SOURCE: &str = concat!(
    include_str!("../../../shaders/view.wgsl"),
    include_str!("../../../shaders/coverage.wgsl"),
    include_str!("../../../shaders/marks.wgsl"),
);

/// The vertex shader and the fragment shader.
pub fn in_glsl() -> [String; 2] {
    let translated = |(shader_stage, name): (ShaderStage, &str)| -> Result<String, Box<dyn std::error::Error>> {
        let module = wgsl::parse_str(SOURCE)?;
        let info = Validator::new(ValidationFlags::all(), Capabilities::default()).validate(&module)?;
        let constants = [("IS_SHAPED".to_owned(), 1.0)].into_iter().collect();
        let (module, info) = process_overrides(&module, &info, Some((shader_stage, name)), &constants)?;
        let version = Version::Embedded { version: 300, is_webgl: true };
        let options = Options { version, writer_flags: WriterFlags::empty(), ..Options::default() };
        let (pipeline, mut code) =
            (PipelineOptions { shader_stage, entry_point: name.to_owned(), multiview: None }, String::new());
        Writer::new(&mut code, &module, &info, &options, &pipeline, Default::default())?.write()?;
        Ok(code)
    };
    let [vertex, fragment] = [(ShaderStage::Vertex, "corner"), (ShaderStage::Fragment, "shade")]
        .map(|it| translated(it).expect("a valid built-in shader"));
    // A fragment's y runs down in WGSL, and up on a canvas.
    let upright = fragment.replace("gl_FragCoord", "vec4(gl_FragCoord.x, height - gl_FragCoord.y, gl_FragCoord.zw)");
    [vertex, upright.replace("void main()", "uniform float height;\nvoid main()")]
}
