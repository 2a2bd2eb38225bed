"""The keywords' types, as scripts/make_python_options.py prints them."""

from collections.abc import Mapping, Sequence
from os import PathLike
from typing import Any, Literal, TypedDict


class Options(TypedDict, total=False):
    x: str | int | None
    """Longitude or x; alone, a column of "lat, lon", WKT or geometry [default: found]."""
    y: str | int | None
    """Latitude or y; on a chart, text makes a band for each value, and none a single band [default: found]."""
    region: str | Sequence[str] | None
    """Place rows by a code or name; perhaps with a column of states or countries, as STATE,TOWN [default: found if
    there is no position]."""
    regions: str | PathLike[str] | None
    """countries, provinces, towns, us-states, us-counties, us-zips, or a file of polygons [default: found]."""
    region_key: str | None
    """The column of that file which the rows match, or which names the polygons of by_region [default: found]."""
    within: str | None
    """The country, state or province that the keys lie in [default: found]."""
    value: str | int | None
    """What area shows [default: each row counts 1]."""
    per: str | int | None
    """Show the rate value/per."""
    times: float | None
    """Multiply the rate, as in per 100000."""
    count: str | int | None
    """How many originals each row stands for."""
    filter: str | Sequence[float | str] | None
    """Keep rows where year=2007 or mag>=4 holds; repeatable."""
    facet: str | int | None
    """One panel for each value, with shared scales."""
    facet_order: str | Sequence[float | str] | None
    """The panels, or else the bands, that come first [default: by the calendar, number or name]."""
    matrix: str | Sequence[float | str] | None
    """A scatterplot matrix of up to eight columns; log(COL) for a log axis."""
    brush: str | Sequence[float | str] | None
    """Keep rows in a range, at the scales of all; in a matrix, highlight them; repeatable."""
    time: str | int | None
    """One frame for each step of these times or years."""
    step: Literal["hour", "day", "week", "month", "year", "quarter"] | None
    """What a frame holds; also groups a facet or color of times [default: by the times]. One of hour, day, week, month,
    year, quarter."""
    cumulative: bool | None
    """Each frame has all rows up to its end."""
    window: str | int | tuple[object, object] | None
    """One frame of these steps only."""
    fps: float | None
    """Frames for each second [default: from 2 to 24, by their number]."""
    crs: str | None
    """The input's coordinate system [default: the file's own, or degrees]."""
    delimiter: str | None
    """What separates fields [default: found]."""
    encoding: str | None
    """Text encoding, such as windows-1250 [default: found]."""
    decimal: Literal[".", ","] | None
    """Decimal mark [default: found for each column]. One of ., ,."""
    date_format: str | None
    """How dates are written, such as %d/%m/%Y [default: found for each column]."""
    time_zone: str | None
    """The zone in which days begin [default: the column's own, or as written]."""
    skip_rows: int | None
    """Lines above the header [default: found]."""
    sheet: str | int | None
    """Sheet of a workbook, by name or number."""
    layer: str | None
    """Layer of a GeoPackage, or file in a zip archive."""
    unpivot: bool | None
    """Turn columns named by dates or years into rows, with columns time and value."""
    strict: bool | None
    """Make any warning an error, and write nothing."""
    scaling: Literal["area", "flannery", "range", "graded"] | None
    """How a value becomes a radius. One of area, flannery, range, graded."""
    max_radius: float | None
    """The radius of max_value [default: by the sizes of picture and table]."""
    max_value: float | None
    """The value drawn at max_radius [default: fitted to the view]."""
    min_radius: float | None
    """Enlarge smaller symbols to this; 0 turns it off [default: 0.6; less for large tables]."""
    classes: int | None
    """Number of graded sizes or classed colours [default: 5]."""
    classify: Literal["quantile", "equal", "jenks"] | None
    """How classes are found. One of quantile, equal, jenks."""
    breaks: str | Sequence[float | str] | None
    """Where one graded size gives way to the next."""
    overlap: Literal["merge", "blend", "kmeans", "apart"] | None
    """What happens where symbols overlap. One of merge, blend, kmeans, apart."""
    gap: float | None
    """Least space between symbols that are merged or moved apart [default: 0.8; for large tables, 2 to 10]."""
    leaders: Literal["auto", "none"] | None
    """Which moved symbols have a line to their true place. One of auto, none."""
    by_region: str | PathLike[str] | None
    """One symbol for the rows in each polygon: countries, provinces, us-states, us-counties, or a file."""
    groups: int | None
    """Number of k-means groups [default: 100]."""
    aggregate: Literal["sum", "mean", "max", "min"] | None
    """What a merged symbol or a region shows of its rows' values. One of sum, mean, max, min."""
    merge_within: str | int | None
    """Merge only rows that agree in this column."""
    color: str | int | None
    """Colour by category or by number."""
    palette: str | Sequence[str] | Mapping[Any, str] | None
    """A palette such as viridis, a list of CSS colours, or colours by name: A=red,B=blue."""
    color_scale: Literal["auto", "category", "sequential", "diverging", "log", "classed"] | None
    """How color is read. One of auto, category, sequential, diverging, log, classed."""
    color_breaks: str | Sequence[float | str] | None
    """Where one classed colour gives way to the next."""
    pies: bool | None
    """Draw merged symbols as pies of their categories."""
    highlight: str | None
    """Draw the rows that fail this filter pale, at the same scales."""
    shape: Literal["circle", "square", "diamond", "triangle", "hexagon"] | None
    """The shape of every symbol. One of circle, square, diamond, triangle, hexagon."""
    shape_by: str | int | None
    """Shape by category."""
    fill: str | None
    """Colour of symbols, as in CSS."""
    negative_fill: str | None
    """Colour of negative values."""
    opacity: float | None
    """Opacity of symbols, from 0 to 1."""
    stroke: str | None
    """Colour of outlines."""
    stroke_width: float | None
    """Width of outlines, which lie inside the radius."""
    background: str | None
    """Colour behind everything; may be transparent."""
    theme: Literal["light", "dark"] | None
    """Default colours. One of light, dark."""
    land: str | None
    """Colour of the base map's land."""
    water: str | None
    """Colour of its seas and lakes [default: the background]."""
    border: str | None
    """Colour of its borders."""
    style: str | PathLike[str] | None
    """A house style: a map file with no layers."""
    title: str | None
    """Heading."""
    subtitle: str | None
    """Line under the heading."""
    caption: str | None
    """Note at the foot."""
    credit: str | None
    """The base map's credit, where its source gives none."""
    legend: Literal["nested", "linear", "none"] | None
    """Form of the size legend. One of nested, linear, none."""
    legend_values: str | Sequence[float | str] | None
    """Values that the legend shows [default: round ones]."""
    legend_title: str | None
    """Heading of the size legend [default: the column's name]."""
    legend_note: str | None
    """In place of the legend's own sentences; blank for none."""
    sign_labels: str | Sequence[float | str] | None
    """Names of positive and negative values, as in Gained,Lost."""
    color_title: str | None
    """Heading of the colour legend [default: the column's name]."""
    x_title: str | None
    """Title of a chart's x axis [default: the column's name]."""
    y_title: str | None
    """Title of a chart's y axis [default: the column's name]."""
    legend_position: Literal["bottom-left", "bottom-right", "top-right", "top-left", "outside", "top", "bottom"] | None
    """Where the legend stands [default: the emptiest corner, or else outside or at the bottom]. One of bottom-left,
    bottom-right, top-right, top-left, outside, top, bottom."""
    label: str | int | None
    """Names for labels and tooltips."""
    labels: int | None
    """Write names at the N largest symbols."""
    label_only: str | Sequence[str] | None
    """Label these, whatever their size."""
    label_text: str | None
    """What a label says: {value}, {count}, {label} or any column of its largest row in braces."""
    tooltip: str | None
    """What a tooltip says, in the same form."""
    number_format: str | None
    """How values are written, as in d3-format: $,.0f or .1%."""
    locale: str | None
    """Separators and month names, such as de or de-CH [default: en]."""
    font: str | PathLike[str] | None
    """A .ttf or .otf file, or an installed family [default: Inter]."""
    font_size: float | None
    """Size of legend and labels; other text follows [default: by the size of the picture]."""
    projection: str | None
    """Map projection, EPSG:N or "+proj=…"; plane makes a bubble chart. One of auto, equal-earth, mercator, local,
    albers-usa, robinson, mollweide, plane."""
    basemap: str | PathLike[str] | None
    """auto, none, streets (over the network), a file of shapes or tiles, or a URL of tiles [default: auto]."""
    raster_opacity: float | None
    """Opacity of raster tiles; 1 shows them as they are [default: harsh ones are muted]."""
    place_names: int | None
    """At most this many names of towns; 0 for none [default: a few, on regional maps]."""
    bbox: str | Sequence[float | str] | None
    """The view, in degrees or plane units [default: all the data]."""
    fit: Literal["all", "bulk"] | None
    """Which rows the view is fitted to; bulk leaves out a few far strays. One of all, bulk."""
    camera: str | Sequence[float | str] | None
    """An exact view, as the viewer copies it."""
    log_x: bool | None
    """Logarithmic x axis on a plane."""
    log_y: bool | None
    """Logarithmic y axis on a plane."""
    zero: bool | None
    """Include the origin on a plane."""
    equal_aspect: bool | None
    """One unit is equally long on both axes of a plane."""
    size: str | tuple[int, int | str] | None
    """Size in pixels, or in mm, cm, in or pt as 180x120mm; the height may be auto [default: 1600x900]."""
    pixel_ratio: float | None
    """The same drawing with R times the pixels each way [default: 1]."""
    dpi: float | None
    """Pixels for each inch [default: 300 for a size on paper]."""
    bare: bool | None
    """Symbols only: no margin, base map, legend, axes or text."""
    page_size: float | None
    """The most that an .html page may take; a larger table is held as sums of cells [default: 16]."""
    alt: str | None
    """What an .html page says of the map to those who cannot see it [default: its title, total and largest symbols]."""
    backend: Literal["auto", "gpu", "cpu", "null"] | None
    """What draws; cpu is for machines with no adapter, and null for bench. One of auto, gpu, cpu, null."""
