pub fn run(_: crate::Input, _: crate::Settings) -> crate::Result<()> {
    Ok(())
}
