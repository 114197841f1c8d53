//! LaTeX maths → MathML, which a browser sets with no script.

use pulldown_latex::config::DisplayMode;
use pulldown_latex::{Parser, RenderConfig, Storage, push_mathml};

use super::escape::xml;

/// A line of this much LaTeX fits any page.
const SHORT: usize = 100;
/// So does a group of this much, as the brackets of LaTeX are wordy.
const LONGEST_GROUP: usize = 150;
/// Brackets of LaTeX, within which no line can be broken.
const GROUPS: [[&str; 2]; 3] = [["{", "}"], [r"\left", r"\right"], [r"\begin", r"\end"]];
/// A line may be broken before each of these.
const BREAKS: [&str; 5] = [" + ", " - ", r"\,", r" \cdot", r"\quad"];

/// A displayed line. A browser never breaks maths, so a long one is set in pieces that it can wrap.
pub(super) fn line(latex: &str) -> String {
    if latex.len() <= SHORT {
        return mathml(latex, DisplayMode::Block);
    }
    let (latex, mut starts) = (opened(latex), vec![0]);
    let mut at = 0;
    while at < latex.len() {
        starts.extend(BREAKS.iter().any(|sign| latex[at..].starts_with(sign)).then_some(at));
        at += first_item(&latex[at..]).len();
    }
    starts.push(at);
    let piece = |ends: &[usize]| {
        mathml(&format!(r"\displaystyle {{}}{}", &latex[ends[0]..ends[1]]), DisplayMode::Inline)
    };
    format!(
        "<p class=\"long\">{}</p>",
        starts.windows(2).map(piece).collect::<Vec<_>>().join("<wbr>")
    )
}

/// The group that `latex` starts with, up to the word that closes it, or else its first character.
fn first_item(latex: &str) -> &str {
    let Some([open, close]) = GROUPS.into_iter().find(|[open, _]| latex.starts_with(open)) else {
        return &latex[..latex.ceil_char_boundary(1)];
    };
    let mut depth = 0;
    let end = latex.char_indices().map(|(at, _)| at).find(|&at| {
        depth +=
            i32::from(latex[at..].starts_with(open)) - i32::from(latex[at..].starts_with(close));
        depth == 0
    });
    end.map_or(latex, |end| &latex[..end + close.len()])
}

/// The same maths, with long fractions, roots and brackets written in a line.
fn opened(latex: &str) -> String {
    let inside = |group: &str| opened(group.get(1..group.len().max(1) - 1).unwrap_or(""));
    let (mut out, mut rest) = (String::new(), latex);
    while !rest.is_empty() {
        let after = |command: &str| rest.strip_prefix(command).map(first_item);
        let fraction = after(r"\frac").map(|above| [above, first_item(&rest[5 + above.len()..])]);
        let (written, length) = match (fraction, after(r"\sqrt"), first_item(rest)) {
            (Some([above, below]), ..) if above.len().max(below.len()) > LONGEST_GROUP => {
                let written = match below.len() > LONGEST_GROUP {
                    true => format!(r"({})\,({})^{{-1}}", inside(above), inside(below)),
                    false => format!(r"\frac{{1}}{below}\,({})", inside(above)),
                };
                (written, 5 + above.len() + below.len())
            }
            (_, Some(under), _) if under.len() > LONGEST_GROUP => {
                (format!("({})^{{1/2}}", inside(under)), 5 + under.len())
            }
            (.., item) => {
                let long = item.strip_prefix(r"\left").filter(|_| item.len() > LONGEST_GROUP);
                (
                    long.and_then(|it| it.strip_suffix(r"\right")).map_or(item.into(), opened),
                    item.len(),
                )
            }
        };
        out += written.as_str();
        rest = &rest[length..];
    }
    out
}

fn mathml(latex: &str, display_mode: DisplayMode) -> String {
    let storage = Storage::new();
    let mut markup = String::new();
    match push_mathml(
        &mut markup,
        Parser::new(latex, &storage),
        RenderConfig { display_mode, ..RenderConfig::default() },
    ) {
        Ok(()) if !markup.contains("<merror") => escape_operators(&markup),
        _ => format!("<pre>{}</pre>", xml(latex)),
    }
}

/// pulldown-latex leaves these operators raw, which a browser forgives and XML does not.
fn escape_operators(markup: &str) -> String {
    markup.replace("><</", ">&lt;</").replace(">></", ">&gt;</").replace(">&</", ">&amp;</")
}

/// One of our own headings, in which `$…$` marks maths.
pub(super) fn with_inline_maths(text: &str) -> String {
    text.split('$')
        .enumerate()
        .map(
            |(index, part)| {
                if index % 2 == 1 { mathml(part, DisplayMode::Inline) } else { xml(part) }
            },
        )
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_groups_are_opened_and_short_ones_kept() {
        let (short, sum) = (r"\frac{\sin\left(x + 1\right)}{2}", ["x^{2}"; 20].join(" + "));
        let latex = format!(r"f = \frac{{{short}\,\left({sum}\right)^{{2}}}}{{\sqrt{{{sum}}}}}");
        assert_eq!(
            opened(&latex),
            format!(r"f = ({short}\,({sum})^{{2}})\,(({sum})^{{1/2}})^{{-1}}")
        );
        assert_eq!(opened(&format!(r"\frac{{{sum}}}{{3}}")), format!(r"\frac{{1}}{{3}}\,({sum})"));
        // Each sum has 19 signs, and there are two products.
        let markup = line(&latex);
        assert!(markup.matches("<wbr>").count() == 40 && !markup.contains("<pre>"), "{markup}");
    }
}
