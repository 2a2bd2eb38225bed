//! The one list of options. The command line, its help, the viewer's panel and the map file all read it.

use super::fields::Settings;
use super::text::{Field, ValueKind};
use roundel_core::error::{Error, Result};
use roundel_core::spelling::OptionName;
#[cfg(feature = "cli")]
use roundel_core::spelling::Spelling;
use roundel_core::text::{quoted, suggestion};

/// Options by their names, with the command's text for each. Those of one name follow one another.
pub type Given = Vec<(&'static str, String)>;

// Which fields are read depends on the features that are on.
#[cfg_attr(not(all(feature = "cli", feature = "viewer")), allow(dead_code))]
pub struct Definition {
    pub name: &'static str,
    /// What stands for the value in help. A flag has none.
    pub placeholder: Option<&'static str>,
    pub help: &'static str,
    pub choices: &'static [&'static str],
    pub kind: ValueKind,
    pub set: fn(&mut Settings, &str) -> Result<()>,
    pub get: fn(&Settings) -> Vec<String>,
    pub reset: fn(&mut Settings),
}

#[cfg(feature = "cli")]
impl Definition {
    /// Help holds no text of a user's, so every word in it with two dashes is an option.
    pub fn help_for(&self, spelling: Spelling) -> String {
        let spell = |word: &str| word.strip_prefix("--").map_or(word.to_owned(), |name| spelling.option(name, None));
        self.help.split(' ').map(spell).collect::<Vec<_>>().join(" ")
    }
}

const fn choices_of<F: Field>(_field: fn(&Settings) -> F) -> &'static [&'static str] {
    F::CHOICES
}

const fn kind_of<F: Field>(_field: fn(&Settings) -> F) -> ValueKind {
    F::KIND
}

// An option sets one field, or several that are joined by `&`.
macro_rules! options {
    (@placeholder) => { None };
    (@placeholder $text:literal) => { Some($text) };
    ($($($field:ident)&+ $name:literal $($placeholder:literal)? => $help:literal;)*) => {
        &[$(Definition {
            name: $name,
            placeholder: options!(@placeholder $($placeholder)?),
            help: $help,
            choices: choices_of(|settings| ($(settings.$field.clone(),)+)),
            kind: kind_of(|settings| ($(settings.$field.clone(),)+)),
            set: |settings, text| {
                let mut fields = ($(settings.$field.clone(),)+);
                Field::set(&mut fields, text)?;
                ($(settings.$field,)+) = fields;
                Ok(())
            },
            get: |settings| Field::get(&($(settings.$field.clone(),)+)),
            reset: |settings| ($(settings.$field,)+) = Default::default(),
        }),*]
    };
}

impl Settings {
    /// Sets an option by its command-line name, without the dashes, from its command-line text.
    /// A flag takes `true` or `false`; `filter` adds to those already set.
    pub fn set(&mut self, name: &str, text: &str) -> Result<()> {
        let option = find(name)?;
        (option.set)(self, text).map_err(|error| error.at(OptionName(option.name)))
    }

    pub(crate) fn of(given: &Given) -> Result<Self> {
        let mut settings = Self::default();
        given.iter().try_for_each(|(name, text)| settings.set(name, text)).map(|()| settings)
    }

    /// Those that are not at their defaults.
    pub(crate) fn given(&self) -> Given {
        let defaults = Self::default();
        let changed = all().filter(|option| (option.get)(self) != (option.get)(&defaults));
        changed.flat_map(|option| (option.get)(self).into_iter().map(|text| (option.name, text))).collect()
    }
}

/// As the command line has them.
#[cfg(any(feature = "viewer", test))]
pub fn arguments(given: &Given) -> Vec<String> {
    let is_flag = |name: &str| find(name).is_ok_and(|option| option.placeholder.is_none());
    given
        .iter()
        .map(|(name, text)| if is_flag(name) { format!("--{name}") } else { format!("--{name}={text}") })
        .collect()
}

pub fn find(name: &str) -> Result<&'static Definition> {
    all().find(|option| option.name == name).ok_or_else(|| {
        let hint = suggestion(name, all().map(|option| option.name));
        Error::usage(format!("there is no option {}.{hint}", quoted(name)))
    })
}

pub fn all() -> impl Iterator<Item = &'static Definition> {
    GROUPS.iter().flat_map(|(_, options)| options.iter())
}

pub const GROUPS: &[(&str, &[Definition])] = &[
    (
        "Data",
        options! {
            x "x" "COL" => "Longitude or x; alone, a column of \"lat, lon\", WKT or geometry [default: found]";
            y "y" "COL" => "Latitude or y; on a chart, text makes a band for each value, and none a single band [default: found]";
            region "region" "COL" => "Place rows by a code or name; perhaps with a column of states or countries, as STATE,TOWN [default: found if there is no position]";
            regions "regions" "SET" => "countries, provinces, towns, us-states, us-counties, us-zips, or a file of polygons [default: found]";
            region_key "region-key" "KEY" => "The column of that file which the rows match, or which names the polygons of --by-region [default: found]";
            within "within" "NAME" => "The country, state or province that the keys lie in [default: found]";
            value "value" "COL" => "What area shows [default: each row counts 1]";
            per "per" "COL" => "Show the rate value/per";
            times "times" "N" => "Multiply the rate, as in per 100000";
            count "count" "COL" => "How many originals each row stands for";
            filter "filter" "EXPR" => "Keep rows where year=2007 or mag>=4 holds; repeatable";
            facet "facet" "COL" => "One panel for each value, with shared scales";
            facet_order "facet-order" "V,V,…" => "The panels, or else the bands, that come first [default: by the calendar, number or name]";
            matrix "matrix" "COL,COL,…" => "A scatterplot matrix of up to eight columns; log(COL) for a log axis";
            brush "brush" "COL=FROM..TO" => "Keep rows in a range, at the scales of all; in a matrix, highlight them; repeatable";
        },
    ),
    (
        "Time",
        options! {
            time "time" "COL" => "One frame for each step of these times or years";
            step "step" "UNIT" => "What a frame holds; also groups a --facet or --color of times [default: by the times]";
            cumulative "cumulative" => "Each frame has all rows up to its end";
            window "window" "FROM..TO" => "One frame of these steps only";
            fps "fps" "N" => "Frames for each second [default: from 2 to 24, by their number]";
        },
    ),
    (
        "Reading",
        options! {
            crs "crs" "EPSG:N" => "The input's coordinate system [default: the file's own, or degrees]";
            delimiter "delimiter" "CHAR" => "What separates fields [default: found]";
            encoding "encoding" "NAME" => "Text encoding, such as windows-1250 [default: found]";
            decimal "decimal" "MARK" => "Decimal mark [default: found for each column]";
            date_format "date-format" "FMT" => "How dates are written, such as %d/%m/%Y [default: found for each column]";
            time_zone "time-zone" "NAME" => "The zone in which days begin [default: the column's own, or as written]";
            skip_rows "skip-rows" "N" => "Lines above the header [default: found]";
            sheet "sheet" "NAME" => "Sheet of a workbook, by name or number";
            layer "layer" "NAME" => "Layer of a GeoPackage, or file in a zip archive";
            unpivot "unpivot" => "Turn columns named by dates or years into rows, with columns time and value";
            strict "strict" => "Make any warning an error, and write nothing";
        },
    ),
    (
        "Size",
        options! {
            scaling "scaling" "NAME" => "How a value becomes a radius";
            max_radius "max-radius" "PX" => "The radius of --max-value [default: by the sizes of picture and table]";
            max_value "max-value" "V" => "The value drawn at --max-radius [default: fitted to the view]";
            min_radius "min-radius" "PX" => "Enlarge smaller symbols to this; 0 turns it off [default: 0.6; less for large tables]";
            classes "classes" "N" => "Number of graded sizes or classed colours [default: 5]";
            classify "classify" "METHOD" => "How classes are found";
            breaks "breaks" "V,V,…" => "Where one graded size gives way to the next";
        },
    ),
    (
        "Overlap",
        options! {
            overlap "overlap" "MODE" => "What happens where symbols overlap";
            gap "gap" "PX" => "Least space between symbols that are merged or moved apart [default: 0.8; for large tables, 2 to 10]";
            leaders "leaders" "WHICH" => "Which moved symbols have a line to their true place";
            by_region "by-region" "SET" => "One symbol for the rows in each polygon: countries, provinces, us-states, us-counties, or a file";
            groups "groups" "K" => "Number of k-means groups [default: 100]";
            aggregate "aggregate" "NAME" => "What a merged symbol or a region shows of its rows' values";
            merge_within "merge-within" "COL" => "Merge only rows that agree in this column";
        },
    ),
    (
        "Colour and shape",
        options! {
            color "color" "COL" => "Colour by category or by number";
            palette "palette" "NAME" => "A palette such as viridis, a list of CSS colours, or colours by name: A=red,B=blue";
            color_scale "color-scale" "KIND" => "How --color is read";
            color_breaks "color-breaks" "V,V,…" => "Where one classed colour gives way to the next";
            pies "pies" => "Draw merged symbols as pies of their categories";
            highlight "highlight" "EXPR" => "Draw the rows that fail this filter pale, at the same scales";
            shape "shape" "NAME" => "The shape of every symbol";
            shape_by "shape-by" "COL" => "Shape by category";
            fill "fill" "COLOR" => "Colour of symbols, as in CSS";
            negative_fill "negative-fill" "COLOR" => "Colour of negative values";
            opacity "opacity" "A" => "Opacity of symbols, from 0 to 1";
            stroke "stroke" "COLOR" => "Colour of outlines";
            stroke_width "stroke-width" "PX" => "Width of outlines, which lie inside the radius";
            background "background" "COLOR" => "Colour behind everything; may be transparent";
            theme "theme" "NAME" => "Default colours";
            land "land" "COLOR" => "Colour of the base map's land";
            water "water" "COLOR" => "Colour of its seas and lakes [default: the background]";
            border "border" "COLOR" => "Colour of its borders";
            style "style" "FILE" => "A house style: a map file with no layers";
        },
    ),
    (
        "Text and legend",
        options! {
            title "title" "TEXT" => "Heading";
            subtitle "subtitle" "TEXT" => "Line under the heading";
            caption "caption" "TEXT" => "Note at the foot";
            credit "credit" "TEXT" => "The base map's credit, where its source gives none";
            legend "legend" "FORM" => "Form of the size legend";
            legend_values "legend-values" "V,V,…" => "Values that the legend shows [default: round ones]";
            legend_title "legend-title" "TEXT" => "Heading of the size legend [default: the column's name]";
            legend_note "legend-note" "TEXT" => "In place of the legend's own sentences; blank for none";
            sign_labels "sign-labels" "UP,DOWN" => "Names of positive and negative values, as in Gained,Lost";
            color_title "color-title" "TEXT" => "Heading of the colour legend [default: the column's name]";
            x_title "x-title" "TEXT" => "Title of a chart's x axis [default: the column's name]";
            y_title "y-title" "TEXT" => "Title of a chart's y axis [default: the column's name]";
            legend_position "legend-position" "CORNER" => "Where the legend stands [default: the emptiest corner, or else outside or at the bottom]";
            label "label" "COL" => "Names for labels and tooltips";
            labels "labels" "N" => "Write names at the N largest symbols";
            label_only "label-only" "A|B|…" => "Label these, whatever their size";
            label_text "label-text" "TEXT" => "What a label says: {value}, {count}, {label} or any column of its largest row in braces";
            tooltip "tooltip" "TEXT" => "What a tooltip says, in the same form";
            number_format "number-format" "FORM" => "How values are written, as in d3-format: $,.0f or .1%";
            locale "locale" "TAG" => "Separators and month names, such as de or de-CH [default: en]";
            font "font" "FILE|FAMILY" => "A .ttf or .otf file, or an installed family [default: Inter]";
            font_size "font-size" "PX" => "Size of legend and labels; other text follows [default: by the size of the picture]";
        },
    ),
    (
        "View",
        options! {
            projection & proj_string "projection" "NAME" => "Map projection, EPSG:N or \"+proj=…\"; plane makes a bubble chart";
            basemap "basemap" "SOURCE" => "auto, none, streets (over the network), a file of shapes or tiles, or a URL of tiles [default: auto]";
            raster_opacity "raster-opacity" "A" => "Opacity of raster tiles; 1 shows them as they are [default: harsh ones are muted]";
            place_names "place-names" "N" => "At most this many names of towns; 0 for none [default: a few, on regional maps]";
            bbox "bbox" "XMIN,YMIN,XMAX,YMAX" => "The view, in degrees or plane units [default: all the data]";
            fit "fit" "ROWS" => "Which rows the view is fitted to; bulk leaves out a few far strays";
            camera "camera" "X,Y,ZOOM,P" => "An exact view, as the viewer copies it";
            log_x "log-x" => "Logarithmic x axis on a plane";
            log_y "log-y" => "Logarithmic y axis on a plane";
            zero "zero" => "Include the origin on a plane";
            equal_aspect "equal-aspect" => "One unit is equally long on both axes of a plane";
        },
    ),
    (
        "Picture",
        options! {
            size & size_mm & auto_height "size" "WxH" => "Size in pixels, or in mm, cm, in or pt as 180x120mm; the height may be auto [default: 1600x900]";
            pixel_ratio "pixel-ratio" "R" => "The same drawing with R times the pixels each way [default: 1]";
            dpi "dpi" "N" => "Pixels for each inch [default: 300 for a size on paper]";
            bare "bare" => "Symbols only: no margin, base map, legend, axes or text";
            page_size "page-size" "MB" => "The most that an .html page may take; a larger table is held as sums of cells [default: 16]";
            alt "alt" "TEXT" => "What an .html page says of the map to those who cannot see it [default: its title, total and largest symbols]";
            backend "backend" "NAME" => "What draws; cpu is for machines with no adapter, and null for bench";
        },
    ),
];

#[cfg(test)]
mod tests {
    use super::*;
    use roundel_core::option;

    #[test]
    fn every_option_that_a_message_names_exists() {
        for named in option::ALL {
            assert!(all().any(|option| option.name == named.0), "{named:?}");
        }
    }

    #[test]
    fn arguments_read_back_as_the_same_settings() {
        let mut settings = Settings::default();
        let given = [
            ("bbox", "-10.5,1,2,3"),
            ("filter", "a=1"),
            ("filter", "b>=2"),
            ("bare", "true"),
            ("fill", "rgba(1,2,3,0.25)"),
            ("projection", "epsg:5070"),
            ("delimiter", "tab"),
            ("size", "10x20"),
            ("breaks", "1,2.5"),
            ("overlap", "blend"),
        ];
        given.iter().for_each(|(name, text)| settings.set(name, text).unwrap());
        let mut again = Settings::default();
        for argument in arguments(&settings.given()) {
            let (name, text) = argument[2..].split_once('=').unwrap_or((&argument[2..], "true"));
            again.set(name, text).unwrap();
        }
        assert_eq!(arguments(&settings.given()).len(), given.len());
        assert_eq!(settings, again);
    }
}
