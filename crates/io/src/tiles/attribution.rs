//! A source's attribution as plain text, or the credit that it is owed where it gives none.

use super::open::Address;
use super::provider::Description;
use crate::source::url;

/// The three schemas are made from OpenStreetMap. Its licence asks for this, and that of OpenMapTiles for more.
const OPEN_STREET_MAP: &str = "© OpenStreetMap contributors";
const OPEN_MAP_TILES: &str = "© OpenMapTiles";
const OPEN_STREET_MAP_HOSTS: [&str; 5] =
    ["openstreetmap.org", "openstreetmap.de", "openstreetmap.fr", "osm.org", "osm.ch"];
const MAX_CHARS: usize = 400;
const ENTITIES: [(&str, char); 12] = [
    ("copy", '©'),
    ("reg", '®'),
    ("trade", '™'),
    ("amp", '&'),
    ("lt", '<'),
    ("gt", '>'),
    ("quot", '"'),
    ("apos", '\''),
    ("nbsp", ' '),
    ("mdash", '—'),
    ("ndash", '–'),
    ("middot", '·'),
];

pub fn credit(description: &Description, address: &Address) -> String {
    let text = description.attribution.as_deref().map(plain_text).filter(|text| !text.is_empty());
    match (text, address) {
        (Some(text), Address::Url(address)) => url::without_keys_of(address, &text),
        (Some(text), _) => text,
        (None, _) if description.is_of_open_map_tiles => format!("{OPEN_MAP_TILES} {OPEN_STREET_MAP}"),
        (None, _) if !description.is_raster => OPEN_STREET_MAP.to_owned(),
        (None, Address::Url(address)) if is_of_open_street_map(address) => OPEN_STREET_MAP.to_owned(),
        (None, _) => format!("Base map: {}", address.short_name()),
    }
}

fn is_of_open_street_map(address: &str) -> bool {
    let server = url::server(address).to_ascii_lowercase();
    let host = server.split(':').nth(1).unwrap_or("");
    OPEN_STREET_MAP_HOSTS.iter().filter_map(|known| host.strip_suffix(known)).any(|rest| rest.ends_with(['.', '/']))
}

pub fn plain_text(html: &str) -> String {
    let (mut text, mut rest) = (String::new(), html);
    while let Some(next) = rest.chars().next().filter(|_| text.len() < 4 * MAX_CHARS) {
        let (written, after) = match next {
            '<' => tag(rest),
            '&' => entity(rest),
            _ => None,
        }
        .unwrap_or((Some(next), &rest[next.len_utf8()..]));
        text.extend(written);
        rest = after;
    }
    roundel_core::text::shortened(&text.split_whitespace().collect::<Vec<_>>().join(" "), MAX_CHARS)
}

/// What stands for the tag at the start, and the text after it. A script or style goes with its content.
fn tag(text: &str) -> Option<(Option<char>, &str)> {
    let name: String =
        text[1..].chars().take_while(|c| c.is_ascii_alphanumeric() || "/!".contains(*c)).take(9).collect();
    let name = Some(name.to_ascii_lowercase()).filter(|name| name.starts_with(|c: char| !c.is_ascii_digit()))?;
    let mut rest = text;
    if ["script", "style"].contains(&name.as_str()) {
        let closes = |(at, _): &(usize, &str)| {
            text[at + 2..].get(..name.len()).is_some_and(|tag| tag.eq_ignore_ascii_case(&name))
        };
        rest = text.match_indices("</").find(closes).map_or("", |(at, _)| &text[at..]);
    }
    let mut quote = None;
    let end = rest.find(|c| {
        if matches!(c, '"' | '\'') && quote.is_none_or(|open| open == c) {
            quote = quote.xor(Some(c));
        }
        c == '>' && quote.is_none()
    });
    let is_break = ["br", "br/", "p", "/p", "div", "/div", "li"].contains(&name.as_str());
    Some((is_break.then_some(' '), end.map_or("", |end| &rest[end + 1..])))
}

fn entity(text: &str) -> Option<(Option<char>, &str)> {
    let end = text.bytes().take(10).position(|byte| byte == b';')?;
    let name = text[1..end].to_ascii_lowercase();
    let character = match (name.strip_prefix("#x"), name.strip_prefix('#')) {
        (Some(hex), _) => char::from_u32(u32::from_str_radix(hex, 16).ok()?)?,
        (_, Some(decimal)) => char::from_u32(decimal.parse().ok()?)?,
        _ => ENTITIES.iter().find(|(known, _)| *known == name)?.1,
    };
    Some((Some(character), &text[end + 1..]))
}

#[cfg(test)]
mod tests {
    #[test]
    fn markup_goes_and_its_text_stays() {
        for (html, text) in [
            (r#"<a href="https://a.example/?k=>1">&copy; One</a>  <B>Two</B>&#169;&#xA9;"#, "© One Two©©"),
            ("A<br>B <script>alert('</b>')</SCRIPT>C<img src=x onerror=y", "A B C"),
            ("R&D < 5 &unknown; &lt;b&gt;", "R&D < 5 &unknown; <b>"),
        ] {
            assert_eq!(super::plain_text(html), text);
        }
    }
}
