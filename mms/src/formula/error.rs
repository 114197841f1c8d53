//! What is wrong with a formula, as a kind and a span, and the words for each kind.

use super::Axis;
use super::scope::{MAX_DEPTH, MAX_LENGTH, MAX_TERMS, Scope};
use crate::error::{Error, Place};

/// Bytes of the typed text.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub(super) fn new(start: usize, end: usize) -> Self {
        Self { start, end }
    }

    /// The least span that holds both.
    pub(super) fn to(self, other: Self) -> Self {
        Self::new(self.start.min(other.start), self.end.max(other.end))
    }

    pub(super) fn of(self, text: &str) -> &str {
        &text[self.start..self.end]
    }
}

#[derive(Debug)]
pub(super) struct ParseError {
    kind: Box<Kind>,
    span: Span,
}

pub(super) type Parsed<T> = Result<T, ParseError>;

#[derive(Debug)]
pub(super) enum Kind {
    Empty,
    TooLong,
    TooDeep,
    TooManyTerms,
    StrayCharacter(char),
    UnknownCommand,
    MalformedNumber,
    MissingOperand,
    StrayToken,
    Unclosed(char),
    Unopened,
    Mismatched(char),
    DecimalComma,
    Ambiguous([String; 2]),
    Indexed,
    /// `x[1]`, where nothing shows whether indices count from 0 or from 1.
    FirstIndex(usize),
    /// `v[0]` or `v.x`, where `v` has no value.
    UnknownPoint,
    /// A name that an anonymous function takes, and that is no variable here.
    Argument,
    NoCondition,
    /// A parameter whose formula has a variable that this place lacks.
    StandsFor(&'static str),
    Unit,
    MovingCentre,
    NeedsBrackets {
        example: String,
    },
    Arguments(usize),
    UnknownFunction {
        nearest: Option<&'static str>,
    },
    Unsupported {
        help: &'static str,
    },
    NoValue {
        name: String,
        nearest: Option<String>,
    },
    NoSuchCoordinate,
    RadiusIsParameter,
    MixedCase,
    NotSmooth,
    NotReal,
    NotFinite,
    DivisionByZero,
    TooLarge,
    TooSmall,
    PowerTooHigh,
}

pub(crate) const USE_AN_INTERFACE: &str =
    "put an interface where it breaks, and give each layer its own smooth formula";

const ONLY_COEFFICIENTS: &str = "only a coefficient may depend on the solution: write a source as σu, and a loss from a face as h (u − ambient)";

/// `text` on one line, and without its middle if it is long.
pub(crate) fn excerpt(text: &str) -> String {
    let shown: Vec<char> = text.chars().map(|c| if c.is_control() { ' ' } else { c }).collect();
    match shown.len() {
        0..=60 => shown.iter().collect(),
        length => shown[..30].iter().chain(&['…']).chain(&shown[length - 25..]).collect(),
    }
}

impl Kind {
    pub(super) fn error(self, span: Span) -> ParseError {
        ParseError { kind: Box::new(self), span }
    }

    pub(super) fn at<T>(self, span: Span) -> Parsed<T> {
        Err(self.error(span))
    }

    fn message(&self, typed: &str, scope: &Scope) -> String {
        let predicate = match self {
            Self::Empty => return "the formula is empty".into(),
            Self::TooLong => return format!("the formula has more than {MAX_LENGTH} characters"),
            Self::TooDeep => return format!("the formula nests more than {MAX_DEPTH} levels deep"),
            Self::TooManyTerms => {
                &format!("has more than {MAX_TERMS} terms when it is spelled out")
            }
            Self::StrayCharacter(c) if !c.is_ascii_graphic() => {
                &format!("(U+{:04X}) has no meaning in a formula", *c as u32)
            }
            Self::StrayCharacter(_) => "has no meaning in a formula",
            Self::UnknownCommand => "is not a known LaTeX command",
            Self::MalformedNumber => "is not a number",
            Self::MissingOperand => "needs a value after it",
            Self::StrayToken => "is out of place",
            Self::Unclosed(_) => "is never closed",
            Self::Unopened => "closes no bracket",
            Self::Mismatched(_) => "closes a bracket of another kind",
            Self::DecimalComma => "has a decimal comma, or a comma between thousands",
            Self::Ambiguous([first, second]) => {
                &format!("is ambiguous: it could be `{}` or `{}`", excerpt(first), excerpt(second))
            }
            Self::Indexed => "is ambiguous: it could be an array's element or a product",
            Self::FirstIndex(index) => {
                let [zero, one] = [*index, index - 1].map(|axis| Axis::ALL[axis].name());
                &format!(
                    "is ambiguous: it is `{zero}` if indices count from 0, and `{one}` if from 1"
                )
            }
            Self::UnknownPoint => "is not known as a coordinate",
            Self::Argument => "is an argument of the function, but not a variable of the problem",
            Self::NoCondition => "is not a comparison",
            Self::StandsFor(name) => {
                &format!("stands for a formula in {name}, which cannot be used here")
            }
            Self::Unit => "is ambiguous: it could be a unit or a factor",
            Self::MovingCentre => "is not a constant, so it cannot place a centre",
            Self::NeedsBrackets { .. } => "needs brackets around what it applies to",
            Self::Arguments(1) => "takes one argument",
            Self::Arguments(count) => &format!("takes {count} arguments"),
            Self::UnknownFunction { .. } => "is not a known function",
            Self::Unsupported { .. } => "is not supported",
            Self::NoValue { .. } => "has no value",
            Self::NoSuchCoordinate if scope.dimensions == 0 => {
                "is a coordinate, but a constant is needed here"
            }
            Self::NoSuchCoordinate => {
                &format!("is not a coordinate of this {}D problem", scope.dimensions)
            }
            Self::RadiusIsParameter => "is both the radius and a parameter",
            Self::MixedCase => "is written in both upper and lower case",
            Self::NotSmooth => "is not smooth",
            Self::NotReal => "is not real",
            Self::NotFinite => "is not finite",
            Self::DivisionByZero => "is a division by zero",
            Self::TooLarge => "is too large",
            Self::TooSmall => "is too small",
            Self::PowerTooHigh => "is too large a power to work out exactly",
        };
        format!("`{typed}` {predicate}")
    }

    fn help(&self, typed: &str, scope: &Scope) -> String {
        match self {
            Self::Empty => "write a formula, such as `sin(5x)`, or a number",
            Self::TooLong | Self::TooDeep | Self::TooManyTerms => "simplify it, or name its constants as parameters",
            Self::StrayCharacter(character) => character_help(*character),
            Self::UnknownCommand => {
                r"known are \frac, \sqrt, \cdot, \times, \left, \right, functions and Greek letters"
            }
            Self::MalformedNumber => "write numbers like `12`, `0.5` or `1.5e-3`",
            Self::MissingOperand => "add a number, a name or a bracket",
            Self::StrayToken if typed == "," => "a comma only separates a function's arguments",
            Self::StrayToken => "put a value before it, or remove it",
            Self::Unclosed(closer) => return format!("add the missing `{closer}`"),
            Self::Unopened => "remove it, or add the opening bracket",
            Self::Mismatched(closer) => return format!("the open bracket needs `{closer}`"),
            Self::DecimalComma => {
                return format!(
                    "write `{}` or `{}`",
                    typed.replace(',', "."),
                    typed.replace(',', "")
                );
            }
            Self::Ambiguous(_) => "write the one that you mean",
            Self::Indexed => "write the coordinates as `x`, `y` and `z`, and a product with `*`",
            Self::FirstIndex(_) => {
                "write the coordinates as `x`, `y` and `z`; indices count from 0 if the problem has an \
                 index 0, and from 1 if an index reaches its dimension"
            }
            Self::UnknownPoint => {
                "write the coordinates as `x`, `y` and `z`, or call the point `p`; give each element of another array a parameter of its own"
            }
            Self::Argument => "leave the list of arguments out, and write the formula in `x`, `y`, `z` and `t`",
            Self::NoCondition => "write a condition such as `x < 0.5`",
            Self::StandsFor("u") => ONLY_COEFFICIENTS,
            Self::Unit => {
                "leave units out, and give all values in one system; write a factor with `*`"
            }
            Self::MovingCentre => {
                "`r(a, b)` is the distance from the point (a, b), and `theta(a, b)` the angle about it"
            }
            Self::NeedsBrackets { example } => return format!("write `{}`", excerpt(example)),
            Self::Arguments(_) => "check the commas and the brackets",
            Self::UnknownFunction { nearest: Some(name) } => {
                return format!("did you mean `{name}`?");
            }
            Self::UnknownFunction { nearest: None } => {
                "known are exp, log, sqrt, erf, and the trigonometric and hyperbolic functions; \
                 if it is a constant, define it as a parameter"
            }
            Self::Unsupported { help } => help,
            Self::NoValue { name, nearest } => return no_value_help(name, nearest, scope),
            Self::NoSuchCoordinate if scope.dimensions == 0 => "use only numbers and parameters",
            Self::NoSuchCoordinate if scope.radial => "a cylinder or sphere has only the radius `r`",
            Self::NoSuchCoordinate if scope.from_flags => "leave it out",
            Self::NoSuchCoordinate | Self::StandsFor(_) => "give `domain` an interval on that axis",
            Self::RadiusIsParameter => "rename the parameter",
            Self::MixedCase => "write the coordinate one way, or define the capital as a parameter",
            Self::NotSmooth => USE_AN_INTERFACE,
            Self::NotReal => "complex values are not supported; check the signs and the ranges",
            Self::NotFinite | Self::DivisionByZero => "check the numbers and parameters in it",
            Self::TooLarge | Self::TooSmall => {
                "double precision reaches from about 1e-308 to 1e308; rescale the problem"
            }
            Self::PowerTooHigh => "lower the exponent",
        }
        .into()
    }
}

fn character_help(character: char) -> &'static str {
    match character {
        '=' | '@' | ':' => "give only the right-hand side, such as `sin(5x)`",
        '?' | '&' => "it needs a comparison, as in `x < 0.5 ? 1 : 2`",
        '.' => "write a product with `*`, and a function before its argument, as in `sin(x)`",
        '\'' | '′' | '∂' => "write the derivative out",
        '°' => "angles are in radians: multiply by `pi/180`",
        '%' => "write a percentage as a fraction; there is no remainder operator",
        ';' => "give one formula, without statements or further components",
        '!' => "write the factorial's value",
        '"' | '“' | '”' | '‘' | '’' | '`' => "remove the quotation marks",
        _ => "remove it; the operators are + - * / and ^",
    }
}

fn no_value_help(name: &str, nearest: &Option<String>, scope: &Scope) -> String {
    let name = excerpt(name);
    let define = if scope.from_flags {
        format!("give it one with `--param {name}=1`")
    } else {
        format!("give it one under [parameters], as in `{name} = 1`")
    };
    let start_time = if scope.from_flags { "give `--end-time`" } else { "add a [time] table" };
    match (name.as_str(), nearest) {
        (_, Some(nearest)) => format!("did you mean `{nearest}`? If not, {define}"),
        ("i" | "I" | "j", _) => format!("complex values are not supported; otherwise {define}"),
        ("u", _) => ONLY_COEFFICIENTS.into(),
        ("n_x" | "n_y" | "n_z", _) => {
            format!("only a jump or a face's value has a normal; for a constant, {define}")
        }
        ("T", _) if scope.time => {
            format!("the time is `t`, and the solution `u`; for a constant, {define}")
        }
        ("T" | "U", _) => format!("the solution is `u`; for a constant, {define}"),
        ("t", _) => format!("for the time, {start_time}; for a constant, {define}"),
        ("r", _) => format!(
            "for the distance from the origin write `r(0, 0)` in 2D or `r(0, 0, 0)` in 3D, and in \
             1D set a `geometry`; for a constant, {define}"
        ),
        ("theta", _) => {
            format!("for the angle from x towards y write `theta(0, 0)`; for a constant, {define}")
        }
        _ => define,
    }
}

impl ParseError {
    pub(super) fn into_error(self, text: &str, origin: &str, scope: &Scope) -> Error {
        let typed = excerpt(self.span.of(text));
        Error::new(self.kind.message(&typed, scope))
            .with_help(self.kind.help(&typed, scope))
            .at(Place::new(origin, text, self.span.start..self.span.end))
    }
}
