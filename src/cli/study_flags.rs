//! The flags that say how a study is run and judged. Each is also a key of a case's `[study]`.

use clap::{Args, ValueEnum};
use jumpwise_mms::StudySettings;

use super::Failure;
use super::options::SchemeName;
use crate::study::criteria::{Criteria, Judged};
use crate::study::{Norm, Study};

#[derive(Args)]
#[command(next_help_heading = "Study")]
pub(super) struct StudyFlags {
    /// The scheme of our own solver [default: improved]
    #[arg(long, value_enum)]
    scheme: Option<SchemeName>,
    /// Use no extra grids, for a solver that accepts only some
    #[arg(long, alias = "no-extra-grids")]
    no_probes: bool,
    /// Use only grids on which every interface lies on a node
    #[arg(long)]
    fitted: bool,
    /// Your solver's mesh is some part of the box that has no formula
    #[arg(long)]
    any_shape: bool,
    /// Steps in time on the finest grid; the others take theirs in proportion [default: N]
    #[arg(long)]
    steps: Option<usize>,
    /// What is refined in a problem with time [default: both]
    #[arg(long, value_enum, value_name = "WHAT")]
    refine: Option<Refine>,
    /// What is judged: max, l2, h1 (the gradient, one order lower) or flux (at the interfaces);
    /// repeatable [default: max]
    #[arg(long, value_name = "NORM[=ORDER]", value_delimiter = ',', value_parser = norm_text, help_heading = "Verdict")]
    norm: Vec<String>,
    /// Accept errors at round-off from your solver, whatever u is
    #[arg(long, help_heading = "Verdict")]
    allow_exact: bool,
    /// Accept errors of at most this share of u on the two finest grids, however they fall
    #[arg(long, value_name = "SHARE", help_heading = "Verdict")]
    negligible: Option<f64>,
    /// The order that passes. time=1 sets that in time apart; repeatable [default: 2]
    #[arg(long, value_name = "[time=]ORDER", value_delimiter = ',', value_parser = Expected::parse, allow_negative_numbers = true, help_heading = "Verdict")]
    expect_order: Vec<Expected>,
    /// How far from it the order's interval may reach [default: 0.2]
    #[arg(long, allow_negative_numbers = true, help_heading = "Verdict")]
    tolerance: Option<f64>,
    /// An order above the band passes too
    #[arg(long, help_heading = "Verdict")]
    at_least: bool,
}

/// One value of `--expect-order`.
#[derive(Clone, Copy)]
pub(super) struct Expected {
    in_time: bool,
    order: f64,
}

impl Expected {
    pub fn parse(text: &str) -> Result<Self, String> {
        let (name, order) = text.split_once('=').unwrap_or(("space", text));
        match (name.trim(), order.trim().parse()) {
            (name @ ("space" | "time"), Ok(order)) => Ok(Self { in_time: name == "time", order }),
            _ => Err("expected an order, such as 2 or time=1".into()),
        }
    }

    /// Puts the values over a case's settings. Of two for the same thing, the later stands.
    pub fn apply(all: &[Self], settings: &mut StudySettings) {
        for &Self { in_time, order } in all {
            *(if in_time { &mut settings.time_order } else { &mut settings.expect_order }) =
                Some(order);
        }
    }
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Refine {
    /// Space and time together, and then time alone as a check
    Both,
    /// Time alone, on one grid
    Time,
}

impl Refine {
    fn name(self) -> &'static str {
        ["both", "time"][self as usize]
    }
}

/// A norm as in `l2` or `h1=2`.
fn norm(text: &str) -> Result<Judged, String> {
    let (name, order) =
        text.split_once('=').map_or((text, None), |(name, order)| (name, Some(order)));
    let norm = Norm::ALL.into_iter().find(|norm| norm.name().eq_ignore_ascii_case(name.trim()));
    let norm = norm.ok_or_else(|| format!("`{name}` is no norm; use max, l2, h1 or flux"))?;
    let number = |order: &str| {
        order.trim().parse().map_err(|_| format!("`{order}` is not an order, such as 2"))
    };
    Ok((norm, order.map(number).transpose()?))
}

/// In its one spelling, which is safe in a command.
fn norm_text(text: &str) -> Result<String, String> {
    let (norm, order) = norm(text)?;
    Ok(order.map_or_else(|| norm.to_string(), |order| format!("{norm}={order}")))
}

impl StudyFlags {
    /// Puts the flags that are given over a case's settings.
    pub fn apply(&self, settings: &mut StudySettings) {
        fn set<T>(setting: &mut Option<T>, flag: Option<T>) {
            *setting = flag.or(setting.take());
        }
        set(&mut settings.scheme, self.scheme.map(|scheme| scheme.name().into()));
        set(&mut settings.no_probes, self.no_probes.then_some(true));
        set(&mut settings.fitted, self.fitted.then_some(true));
        set(&mut settings.steps, self.steps);
        set(&mut settings.refine, self.refine.map(|refine| refine.name().into()));
        set(&mut settings.norm, Some(self.norm.clone()).filter(|norms| !norms.is_empty()));
        set(&mut settings.allow_exact, self.allow_exact.then_some(true));
        set(&mut settings.any_shape, self.any_shape.then_some(true));
        set(&mut settings.negligible, self.negligible);
        Expected::apply(&self.expect_order, settings);
        set(&mut settings.tolerance, self.tolerance);
        set(&mut settings.at_least, self.at_least.then_some(true));
    }

    /// The flags that are given, each after a space, to run the same study again.
    pub fn words(&self) -> String {
        let valued = [
            self.scheme.map(|scheme| format!(" --scheme {}", scheme.name())),
            self.steps.map(|steps| format!(" --steps {steps}")),
            self.refine.map(|refine| format!(" --refine {}", refine.name())),
            self.negligible.map(|share| format!(" --negligible {share}")),
            self.tolerance.map(|tolerance| format!(" --tolerance {tolerance}")),
        ];
        let orders = self.expect_order.iter().map(|&Expected { in_time, order }| {
            format!(" --expect-order {}{order}", if in_time { "time=" } else { "" })
        });
        let norms = self.norm.iter().map(|norm| format!(" --norm {norm}"));
        let switches = [
            (self.no_probes, " --no-probes"),
            (self.fitted, " --fitted"),
            (self.allow_exact, " --allow-exact"),
            (self.any_shape, " --any-shape"),
            (self.at_least, " --at-least"),
        ];
        let switches =
            switches.into_iter().filter(|(given, _)| *given).map(|(_, word)| word.into());
        valued.into_iter().flatten().chain(orders).chain(norms).chain(switches).collect()
    }
}

/// The study that these settings describe, with the name of its scheme.
pub(super) fn study(settings: &StudySettings) -> Result<(Study, SchemeName), Failure> {
    let in_key = |key: &'static str| move |cause: String| Failure::new(cause).within(key);
    let scheme = settings.scheme.as_deref().map(|name| SchemeName::from_str(name, true));
    let scheme = scheme.transpose().map_err(in_key("study.scheme"))?.unwrap_or_default();
    let refine = settings.refine.as_deref().map(|name| Refine::from_str(name, true));
    let norms = settings.norm.iter().flatten().map(|text| norm(text));
    let usual = Criteria::default();
    let study = Study {
        grids: settings.grids.clone(),
        criteria: Criteria {
            expected_order: settings.expect_order.unwrap_or(usual.expected_order),
            tolerance: settings.tolerance.unwrap_or(usual.tolerance),
            at_least: settings.at_least == Some(true),
        },
        norms: norms.collect::<Result<_, _>>().map_err(in_key("study.norm"))?,
        scheme: scheme.scheme(),
        no_probes: settings.no_probes == Some(true),
        fitted: settings.fitted == Some(true),
        allow_exact: settings.allow_exact == Some(true) || settings.negligible.is_some(),
        negligible: settings.negligible,
        any_shape: settings.any_shape == Some(true),
        order_in_time: settings.time_order,
        steps: settings.steps,
        time_alone: refine.transpose().map_err(in_key("study.refine"))? == Some(Refine::Time),
        ..Study::new()
    };
    study.validate()?;
    Ok((study, scheme))
}
