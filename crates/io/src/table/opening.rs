//! How a file is taken apart.

use roundel_core::option::{DELIMITER, ENCODING, LAYER, SHEET, SKIP_ROWS, UNPIVOT};
use roundel_core::spelling::OptionName;

/// A file must be opened again only if this changes.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Opening {
    pub delimiter: Option<char>,
    pub encoding: Option<String>,
    pub skip_rows: Option<usize>,
    pub sheet: Option<String>,
    pub layer: Option<String>,
    pub unpivot: bool,
}

/// What the first map of a file expects of it. This settles what the file leaves open, such as which sheet is meant.
#[derive(Clone, Debug, Default)]
pub struct Hints {
    pub named_columns: Vec<String>,
    pub x: Option<String>,
    pub is_plane: bool,
    pub has_crs: bool,
    pub date_format: Option<String>,
}

impl Opening {
    /// An option that this gives, and gives otherwise than a file was opened with.
    pub fn contradiction(&self, opened: &Self) -> Option<OptionName> {
        fn differs<T: PartialEq>(given: &Option<T>, opened: &Option<T>) -> bool {
            given.is_some() && given != opened
        }
        let Self { delimiter, encoding, skip_rows, sheet, layer, unpivot } = self;
        let options = [
            (DELIMITER, differs(delimiter, &opened.delimiter)),
            (ENCODING, differs(encoding, &opened.encoding)),
            (SKIP_ROWS, differs(skip_rows, &opened.skip_rows)),
            (SHEET, differs(sheet, &opened.sheet)),
            (LAYER, differs(layer, &opened.layer)),
            (UNPIVOT, *unpivot && !opened.unpivot),
        ];
        options.into_iter().find(|(_, is_contradicted)| *is_contradicted).map(|(option, _)| option)
    }
}
