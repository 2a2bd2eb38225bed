//! The commands and their help, built from the one list of options.

use super::terminal;
use crate::map::Input;
use crate::settings::Settings;
use crate::settings::options::{self, Definition};
use crate::spec::Spec;
use clap::builder::{PossibleValue, StringValueParser, TypedValueParser};
use clap::{Arg, ArgAction, ArgMatches, Command, ValueHint, value_parser};
use roundel_core::error::Result;
use std::path::PathBuf;

const EXAMPLES: &str = "Examples:
  roundel render -o map.png
  roundel render cities.csv --value population --label name --labels 20 -o cities.svg
  roundel render crime.csv --value murders --per population --times 100000 -o rates.pdf
  roundel render gapminder.csv --x income --y health --log-x --value pop --color region -o chart.png
  roundel render quakes.csv --time date --step year -o quakes.gif
  roundel render map.toml --size 375xauto -o phone.png
  roundel symbols trips/ --bbox -74.3,40.5,-73.7,40.9 > symbols.csv
  roundel view postcodes.csv.gz";

pub struct Arguments {
    pub input: Input,
    pub settings: Settings,
    pub output: Option<PathBuf>,
}

impl Arguments {
    pub fn new(matches: &ArgMatches) -> Result<Self> {
        let mut given = Vec::new();
        for option in options::all() {
            let texts = match option.placeholder {
                None => Vec::from_iter(matches.get_flag(option.name).then(|| "true".to_owned())),
                Some(_) => matches.get_many::<String>(option.name).into_iter().flatten().cloned().collect(),
            };
            given.extend(texts.into_iter().map(|text| (option.name, text)));
        }
        let input = matches.get_many::<PathBuf>("input").map_or_else(Input::world_cities, Input::files);
        let (input, settings) = input.settled(&given)?;
        input.spec(&settings)?;
        Ok(Self { input, settings, output: matches.try_get_one("output").ok().flatten().cloned() })
    }

    pub fn spec(&self) -> Result<Spec> {
        self.input.spec(&self.settings)
    }

    pub fn announce_sample(&self) {
        if self.input.sources().iter().any(|source| source.is_sample()) {
            terminal::say("no input given, so using the built-in sample of world cities (GeoNames)");
        }
    }
}

/// Takes any text, for the settings to judge, and offers the choices to help and completions.
#[derive(Clone)]
struct Suggesting(&'static [&'static str]);

impl TypedValueParser for Suggesting {
    type Value = String;

    fn parse_ref(
        &self,
        command: &Command,
        argument: Option<&Arg>,
        value: &std::ffi::OsStr,
    ) -> Result<String, clap::Error> {
        StringValueParser::new().parse_ref(command, argument, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        (!self.0.is_empty()).then(|| Box::new(self.0.iter().map(PossibleValue::new)) as _)
    }
}

fn argument(option: &Definition) -> Arg {
    let argument = Arg::new(option.name).long(option.name).help(option.help);
    let Some(placeholder) = option.placeholder else { return argument.action(ArgAction::SetTrue) };
    let action = if ["filter", "brush"].contains(&option.name) { ArgAction::Append } else { ArgAction::Set };
    let valued = argument.action(action).value_name(placeholder).value_parser(Suggesting(option.choices));
    valued.allow_hyphen_values(placeholder.contains(',') || placeholder == "TEXT").allow_negative_numbers(true)
}

fn with_options(name: &'static str, about: &'static str, arguments: impl IntoIterator<Item = Arg>) -> Command {
    let input = Arg::new("input")
        .value_name("INPUT")
        .num_args(1..)
        .value_parser(value_parser!(PathBuf))
        .value_hint(ValueHint::AnyPath);
    let input = input.help(
        "Files, folders or patterns, or a map file (.toml); - is standard input [default: built-in world cities]",
    );
    let shared = options::GROUPS
        .iter()
        .flat_map(|(heading, options)| options.iter().map(move |option| argument(option).help_heading(heading)));
    Command::new(name)
        .about(about)
        .arg(input)
        .args(arguments)
        .args(shared)
        .args_override_self(true)
        .after_help(EXAMPLES)
}

pub fn command() -> Command {
    let output = |help| {
        Arg::new("output").short('o').long("output").value_name("FILE").value_parser(value_parser!(PathBuf)).help(help)
    };
    let generate =
        Arg::new("generate").long("generate").value_name("N").value_parser(value_parser!(u64).range(1..=200_000_000));
    let bench = [
        generate.conflicts_with("input").help("Make N points around the world's cities, in place of INPUT"),
        Arg::new("json").long("json").action(ArgAction::SetTrue).help("Print JSON, for programs"),
    ];
    let shell = Arg::new("shell").value_name("SHELL").required(true).value_parser(value_parser!(clap_complete::Shell));
    Command::new("roundel")
        .version(env!("CARGO_PKG_VERSION"))
        .about(env!("CARGO_PKG_DESCRIPTION"))
        .after_help(format!("{EXAMPLES}\n\n`roundel render --help` lists the options, which every command shares."))
        .max_term_width(110)
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommand(with_options(
            "render",
            "Draw a picture, without a window",
            [output("The picture: .png, .svg or .pdf; with --time, .gif, .apng, .mp4 or frames/%04d.png; or .toml for its map file")
                .required(true)],
        ))
        .subcommand(with_options("view", "Explore in a window", []))
        .subcommand(with_options(
            "symbols",
            "List the symbols that render would draw",
            [output(".csv or .geojson [default: CSV on standard output]")],
        ))
        .subcommand(with_options("inspect", "Show how an input is read", []))
        .subcommand(with_options("bench", "Time frames along a fixed flight of pans and zooms", bench))
        .subcommand(Command::new("schema").about("Print the JSON Schema of a map file"))
        .subcommand(Command::new("completions").about("Print a shell's completion script").arg(shell))
        .subcommand(Command::new("man").about("Print the manual page"))
}

/// One page for all commands, since they share their options.
pub fn write_manual(out: &mut dyn std::io::Write) -> std::io::Result<()> {
    let root = command();
    let arguments = root
        .get_subcommands()
        .flat_map(Command::get_arguments)
        .filter(|argument| argument.get_help_heading().is_none());
    let mut listed: Vec<Arg> = Vec::new();
    arguments.for_each(|argument| {
        listed.extend(listed.iter().all(|other| other.get_id() != argument.get_id()).then(|| argument.clone()))
    });
    listed.retain(|argument| !matches!(argument.get_id().as_str(), "input" | "shell"));
    let (commands, options) =
        (clap_mangen::Man::new(root.clone()), clap_mangen::Man::new(with_options("roundel", "", listed)));
    commands.render_title(out)?;
    commands.render_name_section(out)?;
    writeln!(out, ".SH SYNOPSIS\n\\fBroundel\\fR \\fICOMMAND\\fR [\\fIINPUT\\fR...] [\\fIOPTIONS\\fR]\n.SH COMMANDS")?;
    for command in root.get_subcommands() {
        writeln!(
            out,
            ".TP\n\\fB{}\\fR\n{}",
            command.get_name(),
            command.get_about().map(ToString::to_string).unwrap_or_default()
        )?;
    }
    options.render_options_section(out)?;
    writeln!(out, ".SH EXAMPLES\n.nf\n{}\n.fi", EXAMPLES.trim_start_matches("Examples:\n").replace('-', "\\-"))?;
    writeln!(out, ".SH EXIT STATUS\n0 on success, 1 on bad data or a failed device or write, 2 on bad usage.")
}
