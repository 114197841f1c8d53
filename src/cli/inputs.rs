//! From CASE arguments, or the problem flags, to cases.

use std::path::{Path, PathBuf};

use clap::Args;
use jumpwise_mms::{Case, Changes, Flags, Model};

use super::{Failure, check, console, sweep};

#[derive(Args, Default, PartialEq)]
#[command(next_help_heading = "Problem")]
pub(super) struct ProblemFlags {
    /// u left of the interface; a y or z in any formula makes the problem 2D or 3D [default: sin(5x)]
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    u_left: Option<String>,
    /// u right of it [default: cos(3x)]
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    u_right: Option<String>,
    /// β on the left [default: 1 + x^2, or 1 with a level set]
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    beta_left: Option<String>,
    /// β on the right [default: log(2 + x), or 1 with a level set]
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    beta_right: Option<String>,
    /// σ on both sides [default: 0]
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    sigma: Option<String>,
    /// σ on the left
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    sigma_left: Option<String>,
    /// σ on the right
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    sigma_right: Option<String>,
    /// The capacity c on the left, in a problem in time [default: 1]
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    capacity_left: Option<String>,
    /// The capacity on the right [default: 1]
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    capacity_right: Option<String>,
    /// Where a flat interface is [default: 1/3]
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    alpha: Option<String>,
    /// A curved interface, where this is 0; "left" is where it is negative
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    level_set: Option<String>,
    /// The ends of every axis, or, if repeated, of each in turn [default: 0,1]
    #[arg(long, value_name = "A,B", allow_hyphen_values = true)]
    domain: Vec<String>,
    /// The domain is the part of the box where this is not positive, for a solver of your own
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    within: Option<String>,
    #[command(flatten)]
    changes: ChangeFlags,
    /// Change the later layers' u so that J and v vanish, in any case
    #[arg(long)]
    no_jumps: bool,
}

/// The flags that change any case.
#[derive(Args, Clone, Default, PartialEq)]
#[command(about = None, long_about = None)]
pub(super) struct ChangeFlags {
    /// A named constant, such as k=5, which replaces a case's own value; repeatable
    #[arg(long = "param", value_name = "NAME=VALUE")]
    params: Vec<String>,
    /// Run in time, with t as a coordinate, up to T
    #[arg(long, value_name = "T", allow_hyphen_values = true)]
    end_time: Option<String>,
}

impl ChangeFlags {
    fn changes(&self) -> Changes {
        let mut changes = Changes::default();
        (changes.params, changes.end_time) = (self.params.clone(), self.end_time.clone());
        changes
    }

    /// The cases that an argument names, changed.
    pub fn resolve(&self, argument: &Path) -> Vec<Input> {
        resolve(argument, &self.changes())
    }
}

/// A case, or why it cannot be read.
pub(super) struct Input {
    pub name: String,
    /// The path or name that gives this case alone.
    pub argument: String,
    pub case: Result<Case, Failure>,
}

impl Input {
    fn new(name: &str, case: Result<Case, impl Into<Failure>>) -> Self {
        let case = case.map_err(Into::into);
        Self { name: case.as_ref().map_or(name, Case::name).into(), argument: name.into(), case }
    }
}

impl ProblemFlags {
    /// The cases that the arguments name or, with none, the one that the flags state.
    pub fn or_cases(&self, arguments: &[PathBuf]) -> Result<Vec<Input>, Failure> {
        if arguments.is_empty() {
            let mut flags = Flags::default();
            (flags.u_left, flags.u_right) = (self.u_left.clone(), self.u_right.clone());
            (flags.beta_left, flags.beta_right) = (self.beta_left.clone(), self.beta_right.clone());
            (flags.sigma, flags.sigma_left, flags.sigma_right) =
                (self.sigma.clone(), self.sigma_left.clone(), self.sigma_right.clone());
            (flags.alpha, flags.params) = (self.alpha.clone(), self.changes.params.clone());
            (flags.capacity_left, flags.capacity_right) =
                (self.capacity_left.clone(), self.capacity_right.clone());
            (flags.level_set, flags.domain) = (self.level_set.clone(), self.domain.clone());
            (flags.end_time, flags.no_jumps) = (self.changes.end_time.clone(), self.no_jumps);
            flags.within = self.within.clone();
            return Ok(vec![Input::new("", Ok::<_, Failure>(Case::from_flags(&flags)?))]);
        }
        if *self
            != (Self { changes: self.changes.clone(), no_jumps: self.no_jumps, ..Self::default() })
        {
            return Err(Failure::new(format!("both the case {} and problem flags are given", arguments[0].display()))
                .with_help("give one or the other; a formula with spaces needs quotes, and `jumpwise cases NAME` prints a built-in case to edit"));
        }
        let mut changes = self.changes.changes();
        changes.no_jumps = self.no_jumps;
        Ok(arguments.iter().flat_map(|argument| resolve(argument, &changes)).collect())
    }
}

/// The only case of a command that takes one.
pub(super) fn only(mut inputs: Vec<Input>) -> Result<Case, Failure> {
    match (inputs.pop(), inputs.len()) {
        (Some(input), 0) => input.case,
        (_, others) => {
            Err(Failure::new(format!("this takes one case, and there are {}", others + 1)))
        }
    }
}

/// A built-in case, or a problem of a sweep or of a check.
pub(super) fn named(name: &str) -> Option<Result<Case, jumpwise_mms::Error>> {
    Case::built_in(name).or_else(|| sweep::case_named(name)).or_else(|| check::case_named(name))
}

/// A file, a folder's TOML files, or a case that has a name.
pub(super) fn resolve(argument: &Path, changes: &Changes) -> Vec<Input> {
    let name = argument.to_string_lossy();
    let read = |path: &Path| {
        let stem = path.file_stem().unwrap_or(path.as_os_str()).to_string_lossy();
        let input = Input::new(&stem, Case::read_with(path, changes));
        Input { argument: path.to_string_lossy().into(), ..input }
    };
    if argument.is_dir() {
        return match toml_files(argument) {
            Ok(files) => files.iter().map(|path| read(path)).collect(),
            Err(failure) => vec![Input::new(&name, Err(failure))],
        };
    }
    if !matches!(argument.try_exists(), Ok(false)) {
        return vec![read(argument)];
    }
    let case = named(&name).map(|case| match case {
        Ok(case) if *changes != Changes::default() => {
            Case::parse_with(case.name(), &case.to_toml(), changes)
        }
        as_it_is => as_it_is,
    });
    vec![Input::new(
        &name,
        case.map_or_else(|| Err(unknown(&name, "file, folder or built-in case")), |case| Ok(case?)),
    )]
}

fn toml_files(folder: &Path) -> Result<Vec<PathBuf>, Failure> {
    let entries = folder
        .read_dir()
        .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>, _>>());
    let mut files = entries.map_err(|error| {
        Failure::new(format!("cannot read the folder {}: {error}", folder.display()))
    })?;
    let hidden = |path: &Path| {
        path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
    };
    files.retain(|path| {
        path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
            && !hidden(path)
    });
    files.sort();
    if files.is_empty() {
        Err(Failure::new(format!("the folder {} holds no .toml file", folder.display())))
    } else {
        Ok(files)
    }
}

pub(super) fn unknown(name: &str, what: &str) -> Failure {
    let likeness =
        |known: &&str| strsim::normalized_damerau_levenshtein(known, &name.to_lowercase());
    let nearest = Case::built_in_names()
        .into_iter()
        .chain(Case::built_in_solve_names())
        .max_by(|one, other| likeness(one).total_cmp(&likeness(other)));
    let guess = nearest
        .filter(|known| likeness(known) > 0.55)
        .map_or(String::new(), |known| format!("did you mean `{known}`? "));
    Failure::new(format!("there is no {what} named `{name}`"))
        .with_help(guess + "`jumpwise cases` lists the built-in ones")
}

pub(super) fn show_warnings(model: &Model) {
    model.warnings.iter().for_each(|warning| console::warn(&format!("{}: {warning}", model.name)));
}

/// What the case states and u does not give.
pub(super) fn contradictions(model: &Model) -> Option<String> {
    let sentences: Vec<String> = model.contradictions.iter().map(ToString::to_string).collect();
    (!sentences.is_empty()).then(|| sentences.join(" "))
}
