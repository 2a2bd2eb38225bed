//! What a column's heading says of the places that it names, in the common languages.

use super::headings::words;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PlaceWord {
    Zip,
    /// A postal code of any country.
    Postcode,
    County,
    Town,
    Country,
    /// Of the US, of another country, or of a union.
    State,
    Province,
    Region,
    /// Only that it holds codes.
    Code,
}

/// The first that fits is taken. Those marked `*` may be part of a longer word, as in `STATEFP`.
const WORDS: [(PlaceWord, &str); 9] = [
    (PlaceWord::Zip, "zip* zcta*"),
    (PlaceWord::Postcode, "postcode* postalcode* codepostal* codigopostal* plz"),
    (PlaceWord::County, "county* cnty* counties parish"),
    (
        PlaceWord::Town,
        "city cities cityname town towns hometown village municipality ville commune stadt ort gemeinde ciudad municipio \
         cidade citta comune stad gemeente miasto kota sehir gorod 市 城市* 都市* 市区町村* 도시*",
    ),
    (PlaceWord::Country, "country* countries nation noc pays pais paese"),
    (PlaceWord::State, "state* st estado staat"),
    (
        PlaceWord::Province,
        "provin* prov prefectur* prefettura canton* kanton* bundesland* departement* departamento dep uf oblast* \
         wojewodztwo* voivodeship* governorate* entidad fylke lan il wilaya 都道府県* 省 省份* 시도*",
    ),
    (PlaceWord::Region, "region* reg regiao comunidad* ccaa land territory subdivision department dept"),
    (PlaceWord::Code, "fips* geoid* iso* m49* code* cod codigo codice sigla abbr abbreviation"),
];

pub fn place_word(heading: &str) -> Option<PlaceWord> {
    let words = words(&deunicode::deunicode(heading));
    let whole = deunicode::deunicode(heading).to_lowercase().replace([' ', '_', '-'], "");
    let is_said = |known: &str| match known.strip_suffix('*') {
        Some(part) => whole.contains(part) || heading.contains(part),
        None => heading == known || words.iter().any(|word| word == known),
    };
    WORDS.iter().find(|(_, known)| known.split_ascii_whitespace().any(is_said)).map(|(word, _)| *word)
}

#[cfg(test)]
mod tests {
    use super::PlaceWord::*;

    #[test]
    fn a_heading_names_the_finest_place_in_it() {
        let cases = [("City, State", Town), ("COUNTYFP", County), ("state_fips", State), ("Country/Region", Country)];
        let foreign = [("Département", Province), ("都道府県", Province), ("Città", Town), ("ISO3166-2", Code)];
        for (heading, word) in cases.into_iter().chain(foreign) {
            assert_eq!(super::place_word(heading), Some(word), "{heading}");
        }
        assert_eq!(["ethnicity", "capacity", "location"].map(super::place_word), [None; 3]);
    }
}
