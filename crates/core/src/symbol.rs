//! A drawn symbol, as programs see it.

/// One symbol of a picture: one row, or many merged.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Symbol {
    /// The centre, in output pixels from the left edge.
    pub px: f64,
    /// The centre, in output pixels from the top edge.
    pub py: f64,
    /// In output pixels, of the circle with the symbol's area.
    pub radius: f64,
    /// The sum or other aggregate of the rows' values, or their rate.
    pub value: f64,
    /// How many rows it stands for.
    pub count: u64,
    /// The longitude, or x in a plane's own units. It is the true one, also of a symbol that was moved.
    pub x: f64,
    /// The latitude, or y in a plane's own units.
    pub y: f64,
    /// The sum of the rows' `per`.
    pub per: Option<f64>,
    /// The colour category with the most value, or the value-weighted mean of a colour number as text.
    pub color: Option<String>,
    /// The shape category with the most value.
    pub shape: Option<String>,
    /// The panel that it is in. In a matrix that is `x/y`, by the names of its columns.
    pub facet: Option<String>,
    /// The label of its largest row. For a max or min, this and the categories are those of that row.
    pub label: Option<String>,
    /// The value that its rows share in the column of `merge_within`.
    pub group: Option<String>,
    /// The start of its frame's step, in ISO form.
    pub time: Option<String>,
    /// The code of its polygon, with `by_region`.
    pub region: Option<String>,
    /// The name of its layer, or else the layer's number from 1, in a map of layers.
    pub layer: Option<String>,
    /// Its category, where the x axis has a band for each. [`x`](Self::x) is then the band's number, from 0.
    pub x_category: Option<String>,
    /// The same of the y axis, whose bands are numbered 0, -1, -2 and so on from the top.
    pub y_category: Option<String>,
}
