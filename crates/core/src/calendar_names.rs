//! The names of months and weekdays, in the common languages.

/// English, French, German, Spanish, Portuguese, Italian, Dutch, Swedish, Polish and Russian. Any three or more
/// letters from the start of a name stand for it.
const MONTHS: [&str; 12] = [
    "january janvier januar jänner enero janeiro gennaio januari stycznia styczeń января январь",
    "february février fevrier februar febrero fevereiro febbraio februari lutego luty февраля февраль",
    "march mars märz maerz mrz mär marzo março marco maart mrt marca marzec марта",
    "april avril abril aprile kwietnia kwiecień апреля апрель",
    "may mai mayo maio maggio mei maja мая май",
    "june juin juni junio junho giugno czerwca czerwiec июня июнь",
    "july juillet juli julio julho luglio lipca lipiec июля июль",
    "august août aout agosto augustus augusti sierpnia sierpień августа",
    "september septembre septiembre setiembre setembro settembre września wrzesień сентября сентябрь",
    "october octobre oktober octubre outubro ottobre października октября октябрь",
    "november novembre noviembre novembro listopada ноября ноябрь",
    "december décembre decembre dezember diciembre dezembro dicembre grudnia grudzień декабря декабрь",
];

/// From Monday, in the first seven of those languages.
const WEEKDAYS: [&str; 7] = [
    "monday lundi montag lunes segunda lunedì maandag",
    "tuesday mardi dienstag martes terça martedì dinsdag",
    "wednesday mercredi mittwoch miércoles quarta mercoledì woensdag",
    "thursday jeudi donnerstag jueves quinta giovedì donderdag",
    "friday vendredi freitag viernes sexta venerdì vrijdag",
    "saturday samedi samstag sábado sabato zaterdag",
    "sunday dimanche sonntag domingo domenica zondag",
];

/// From 1, for a word in lower case.
pub fn month(word: &str) -> Option<i8> {
    let is_long_enough = word.chars().count() >= 3 && word != "jui";
    let found = MONTHS.iter().position(|names| is_long_enough && names.split(' ').any(|name| name.starts_with(word)));
    Some(found? as i8 + 1)
}

/// From 1 for Monday, for two or more letters in lower case.
pub fn weekday(word: &str) -> Option<i8> {
    let found = WEEKDAYS.iter().position(|names| word.len() > 1 && names.split(' ').any(|name| name.starts_with(word)));
    Some(found? as i8 + 1)
}
