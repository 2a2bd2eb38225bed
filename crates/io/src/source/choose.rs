//! The choice among the tables of one file.

use roundel_core::error::{Error, Result};
use roundel_core::spelling::OptionName;
use roundel_core::text::{listed, quoted, suggestion};

/// The index of the layer, sheet or file that the user named, or of the only one.
pub fn choose(names: &[String], wanted: Option<&str>, option: OptionName) -> Result<usize> {
    let Some(wanted) = wanted else {
        return match names {
            [] => Err(Error::data("there is no table in the file; check the export")),
            [_] => Ok(0),
            _ => Err(Error::data(format!("there are several tables; choose one with {option}: {}", listed(names)))),
        };
    };
    let by_number = || wanted.parse::<usize>().ok()?.checked_sub(1).filter(|index| *index < names.len());
    names.iter().position(|name| name.eq_ignore_ascii_case(wanted)).or_else(by_number).ok_or_else(|| {
        let hint = suggestion(wanted, names.iter().map(String::as_str));
        Error::data(format!("there is no {} {}.{hint} There are: {}", option.0, quoted(wanted), listed(names)))
    })
}
