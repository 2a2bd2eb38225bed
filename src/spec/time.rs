//! How all layers move through time.

#[derive(Clone, Debug, PartialEq)]
pub struct TimeSpec {
    /// `FROM..TO`, or one time. Without it, each step is a frame.
    pub window: Option<String>,
    pub is_cumulative: bool,
    pub fps: Option<f64>,
}
