//! The first-level regions of other countries than the US.

use crate::support::*;

/// A country, the bounds of its regions, and each region's name, ISO code and statistical office's number.
const COUNTRIES: [(&str, &str, [f64; 4], &str); 10] = [
    (
        "Germany",
        "DE",
        [6.0, 47.0, 15.0, 55.0],
        "Schleswig-Holstein SH 01;Hamburg HH 02;Niedersachsen NI 03;Bremen HB 04;Nordrhein-Westfalen NW 05;Hessen HE 06;\
         Rheinland-Pfalz RP 07;Baden-Württemberg BW 08;Bavaria BY 09;Saarland SL 10;Berlin BE 11;Brandenburg BB 12;\
         Mecklenburg-Vorpommern MV 13;Sachsen SN 14;Saxony-Anhalt ST 15;Thueringen TH 16",
    ),
    (
        "India",
        "IN",
        [68.0, 6.0, 98.0, 37.0],
        "Jammu & Kashmir JK 1;Himachal Pradesh HP 2;Punjab PB 3;Chandigarh CH 4;Uttarakhand UK 5;Haryana HR 6;\
         NCT of Delhi DL 7;Rajasthan RJ 8;Uttar Pradesh UP 9;Bihar BR 10;Sikkim SK 11;Arunachal Pradesh AR 12;\
         Nagaland NL 13;Manipur MN 14;Mizoram MZ 15;Tripura TR 16;Meghalaya ML 17;Assam AS 18;West Bengal WB 19;\
         Jharkhand JH 20;Odisha OR 21;Chhattisgarh CG 22;Madhya Pradesh MP 23;Gujarat GJ 24;Maharashtra MH 27;\
         Andhra Pradesh AP 28;Karnataka KA 29;Goa GA 30;Lakshadweep LD 31;Kerala KL 32;Tamil Nadu TN 33;Puducherry PY 34;\
         Andaman & Nicobar Islands AN 35;Telangana TG 36;Ladakh LA 37;Dadra and Nagar Haveli and Daman and Diu DH 38",
    ),
    (
        "Brazil",
        "BR",
        [-74.0, -34.0, -34.0, 5.0],
        "Rondônia RO 11;Acre AC 12;Amazonas AM 13;Roraima RR 14;Pará PA 15;Amapá AP 16;Tocantins TO 17;Maranhão MA 21;\
         Piauí PI 22;Ceará CE 23;Rio Grande do Norte RN 24;Paraíba PB 25;Pernambuco PE 26;Alagoas AL 27;Sergipe SE 28;\
         Bahia BA 29;Minas Gerais MG 31;Espírito Santo ES 32;Rio de Janeiro RJ 33;São Paulo SP 35;Paraná PR 41;\
         Santa Catarina SC 42;Rio Grande do Sul RS 43;Mato Grosso do Sul MS 50;Mato Grosso MT 51;Goiás GO 52;\
         Distrito Federal DF 53",
    ),
    (
        "Canada",
        "CA",
        [-141.0, 42.0, -52.0, 80.0],
        "Newfoundland and Labrador NL 10;Prince Edward Island PE 11;Nova Scotia NS 12;New Brunswick NB 13;Québec QC 24;\
         Ontario ON 35;Manitoba MB 46;Saskatchewan SK 47;Alberta AB 48;Colombie-Britannique BC 59;Yukon YT 60;\
         Northwest Territories NT 61;Nunavut NU 62",
    ),
    (
        "Switzerland",
        "CH",
        [5.9, 45.8, 10.5, 47.9],
        "Zürich ZH 1;Bern / Berne BE 2;Luzern LU 3;Uri UR 4;Schwyz SZ 5;Obwalden OW 6;Nidwalden NW 7;Glarus GL 8;Zug ZG 9;\
         Fribourg FR 10;Solothurn SO 11;Basel-Stadt BS 12;Basel-Landschaft BL 13;Schaffhausen SH 14;\
         Appenzell Ausserrhoden AR 15;Appenzell Innerrhoden AI 16;St. Gallen SG 17;Graubünden / Grigioni / Grischun GR 18;\
         Aargau AG 19;Thurgau TG 20;Ticino TI 21;Vaud VD 22;Valais VS 23;Neuchâtel NE 24;Geneva GE 25;Jura JU 26",
    ),
    (
        "Spain",
        "ES",
        [-18.5, 27.5, 4.5, 44.0],
        "Andalucía AN 01;Aragón AR 02;Asturias, Principado de AS 03;Balears, Illes IB 04;Canarias CN 05;Cantabria CB 06;\
         Castilla y León CL 07;Castilla - La Mancha CM 08;Cataluña CT 09;Comunitat Valenciana VC 10;Extremadura EX 11;\
         Galicia GA 12;Madrid MD 13;Murcia, Región de MC 14;Navarra NC 15;País Vasco PV 16;Rioja, La RI 17;Ceuta CE 18;\
         Melilla ML 19",
    ),
    (
        "Mexico",
        "MX",
        [-118.0, 14.0, -86.0, 33.0],
        "Aguascalientes AGU 1;Baja California BCN 2;Baja California Sur BCS 3;Campeche CAM 4;Coahuila de Zaragoza COA 5;\
         Colima COL 6;Chiapas CHP 7;Chihuahua CHH 8;Ciudad de México CMX 9;Durango DUR 10;Guanajuato GUA 11;\
         Guerrero GRO 12;Hidalgo HID 13;Jalisco JAL 14;México MEX 15;Michoacán MIC 16;Morelos MOR 17;Nayarit NAY 18;\
         Nuevo León NLE 19;Oaxaca OAX 20;Puebla PUE 21;Querétaro QUE 22;Quintana Roo ROO 23;San Luis Potosí SLP 24;\
         Sinaloa SIN 25;Sonora SON 26;Tabasco TAB 27;Tamaulipas TAM 28;Tlaxcala TLA 29;Veracruz VER 30;Yucatán YUC 31;\
         Zacatecas ZAC 32",
    ),
    (
        "Australia",
        "AU",
        [113.0, -44.0, 154.0, -10.0],
        "New South Wales NSW 1;Victoria VIC 2;Queensland QLD 3;South Australia SA 4;Western Australia WA 5;Tasmania TAS 6;\
         Northern Territory NT 7;Australian Capital Territory ACT 8",
    ),
    (
        "France",
        "FR",
        [-5.0, 41.0, 10.0, 51.2],
        "Île-de-France IDF 11;Centre-Val de Loire CVL 24;Bourgogne-Franche-Comté BFC 27;Normandie NOR 28;\
         Hauts-de-France HDF 32;Grand Est GES 44;Pays de la Loire PDL 52;Brittany BRE 53;Nouvelle-Aquitaine NAQ 75;\
         Occitanie OCC 76;Auvergne-Rhône-Alpes ARA 84;Provence-Alpes-Côte d'Azur PAC 93;Corse 20R 94",
    ),
    (
        "Japan",
        "JP",
        [127.0, 26.0, 146.0, 46.0],
        "北海道 01 1;青森県 02 2;山形県 06 6;福島県 07 7;東京都 13 13;Kyoto Prefecture 26 26;Ōsaka 27 27;福岡 40 40;沖縄県 47 47",
    ),
];

/// Each row's place, in order. The rows must all be drawn, and with no warning.
#[track_caller]
fn places(header: &str, rows: &[String], options: &str) -> Vec<[f64; 2]> {
    let lines = rows.iter().enumerate().map(|(index, row)| format!("{row},{}\n", 1000 - index));
    let folder = Folder::with(format!("{header},v\n{}", lines.collect::<String>()));
    let ran = folder.run(&format!("symbols a.csv --value v --overlap blend --strict {options}"));
    let (said, symbols) = (ran.stderr.clone(), ran.symbols());
    assert_eq!(symbols.len(), rows.len(), "{said}");
    symbols.iter().map(|symbol| [symbol.number("x"), symbol.number("y")]).collect()
}

#[test]
fn each_countrys_regions_are_placed_whole_by_name_and_by_code() {
    for (country, prefix, [west, south, east, north], regions) in COUNTRIES {
        let fields = Vec::from_iter(regions.split(';').map(|region| Vec::from_iter(region.rsplitn(3, ' '))));
        let rows =
            |row: &dyn Fn(&str, &str, &str) -> String| Vec::from_iter(fields.iter().map(|it| row(it[2], it[1], it[0])));
        let by_name = places("name", &rows(&|name, _, _| format!("\"{name}\"")), "");
        let is_inside = |[x, y]: &[f64; 2]| (west..east).contains(x) && (south..north).contains(y);
        let are_apart = by_name.iter().all(|place| by_name.iter().filter(|other| *other == place).count() == 1);
        assert!(by_name.iter().all(is_inside) && are_apart, "{country}: {by_name:?}");
        assert_eq!(places("k", &rows(&|_, code, _| format!("{prefix}-{code}")), ""), by_name, "{country}");
        let within = format!("--within {country}");
        let bare = rows(&|_, code, _| code.to_owned());
        assert_eq!(places("state", &bare, if prefix == "JP" { &within } else { "" }), by_name, "{country}");
        assert_eq!(places("code", &rows(&|_, _, number| number.to_owned()), &within), by_name, "{country}");
        let both = rows(&|name, _, number| format!("{number},\"{name}\""));
        assert_eq!(places("state_code,state", &both, ""), by_name, "{country}");
    }
}

#[test]
fn the_departments_of_france_are_placed_by_their_numbers_and_names() {
    let numbers = (1..96).filter(|number| *number != 20).map(|number| format!("{number:02}"));
    let codes = Vec::from_iter(numbers.chain(["2A", "2B", "971", "972", "973", "974", "976"].map(String::from)));
    let all = places("code", &codes, "");
    let named = [("Ain", "01", [5.35, 46.1]), ("Côtes-d'Armor", "22", [-2.85, 48.45]), ("Nord", "59", [3.2, 50.45])];
    let more = [("Paris", "75", [2.34, 48.86]), ("Jura", "39", [5.7, 46.7]), ("La Réunion", "974", [55.5, -21.1])];
    let known = [&named[..], &more, &[("Haute-Corse", "2B", [9.2, 42.4])]].concat();
    let by_name = places("nom", &Vec::from_iter(known.iter().map(|(name, ..)| name.to_string())), "");
    for ((name, code, [x, y]), found) in known.into_iter().zip(by_name) {
        assert_eq!(found, all[codes.iter().position(|other| other == code).unwrap()], "{name}");
        assert!((found[0] - x).hypot(found[1] - y) < 0.6, "{name} at {found:?}");
    }
}

#[test]
fn codes_that_fit_several_countries_are_refused_and_a_few_names_outweigh_them() {
    let folder = Folder::with("province,v\n01,1\n02,1\n04,1\n");
    folder.run("symbols a.csv").fails(1, &["several countries", "--within NAME"]);
    let rows = ["01,Schleswig-Holstein", "02,Hamburg", "04,Bremen"].map(String::from);
    assert!(
        places("state_code,state", &rows, "").iter().all(|[x, y]| (8.0..11.0).contains(x) && (53.0..55.0).contains(y))
    );
    let rows = ["1,Finistère", "1,Morbihan", "2,Gironde", "2,Landes"].map(String::from);
    for heading in ["region_code", "state_code"] {
        assert!(
            places(&format!("{heading},name"), &rows, "").iter().all(|[x, _]| (-5.0..0.0).contains(x)),
            "{heading}"
        );
    }
    // All but the last are countries too.
    Folder::with("k\nAL\nAM\nBA\nMA\nRJ\n").run("symbols a.csv").fails(1, &["--within \"Brazil\""]);
}

#[test]
fn a_countrys_total_and_a_regions_are_skipped_beside_their_parts() {
    let folder = Folder::with("name,v\nFrance,1\nBretagne,2\nFinistère,4\nMorbihan,8\nGironde,16\nTotal,32\n");
    assert_eq!(
        folder.run("symbols a.csv --value v --strict").says(&["groups of regions", "\"Bretagne\""]).total(),
        28.0
    );
}

#[test]
fn a_map_of_provinces_shows_their_whole_country_and_its_borders() {
    let folder = Folder::with("state,v\nBayern,1\nHessen,1\nSaarland,1\n");
    let options = "a.csv --value v --size 400x500 --legend none --max-radius 2";
    let (picture, symbols) = (folder.render(options), folder.run(&format!("symbols {options}")).symbols());
    // They lie in the south of Germany, which is 7.8 degrees long.
    let span =
        |name| column(&symbols, name).into_iter().fold([f64::MAX, f64::MIN], |[a, b], it| [a.min(it), b.max(it)]);
    assert!(span("py")[0] > 250.0 && span("px")[1] - span("px")[0] > 120.0, "{symbols:?}");
    let [inside, abroad] = [picture.at(250, 250), picture.at(10, 480)];
    assert!(inside != abroad && abroad != picture.at(60, 10), "{inside:?} {abroad:?}");
    let is_border = |x: &usize| picture.at(*x, 250)[0] > inside[0] + 5;
    assert!((80..300).filter(is_border).count() >= 2);
}
