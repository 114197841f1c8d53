//! What a column's heading says that it holds.

use std::cell::RefCell;
use std::collections::HashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Meaning {
    /// N, the cells along one axis.
    Count,
    /// Cells or nodes, either along one axis or in all.
    Cells,
    /// Unknowns in all.
    Total,
    Spacing,
    /// N or h; the values tell which.
    Size,
    Error,
    /// An observed order or ratio, which the coarsest grid lacks.
    Order,
    /// Something that is neither a size nor an error, such as a time.
    Other,
    Coordinate(usize),
    Solution,
    Unknown,
}

impl Meaning {
    pub(super) fn of(heading: &str) -> Self {
        /// A long log repeats a few headings, so their meanings are remembered.
        const MOST_KNOWN: usize = 4096;
        thread_local!(static KNOWN: RefCell<HashMap<String, Meaning>> = RefCell::default());
        KNOWN.with_borrow_mut(|known| {
            known.get(heading).copied().unwrap_or_else(|| {
                if known.len() == MOST_KNOWN {
                    known.clear();
                }
                *known.entry(heading.into()).or_insert(Self::read(heading))
            })
        })
    }

    fn read(heading: &str) -> Self {
        let all_words = words(heading);
        let name = words(without_unit(heading)).concat();
        let is = |names: &str| is_among(&name, names);
        let has = |known: &str| all_words.iter().any(|word| is_among(word, known));
        let mentions = |parts: &str| parts.split(' ').any(|part| name.contains(part));
        let is_error = mentions("err fehler") || has("error") || is_difference(heading);
        // "Second-order error" is an error, and "error order" is an order.
        let ends_in_error = all_words.last().is_some_and(|word| word.starts_with("err"));
        let is_order = has("order orders ord rate rates eoc ooc roc ratio slope ordre ordnung")
            || (name.ends_with("order") || name.ends_with("rate"));
        let names_scheme = is_error && has("first second third fourth 1st 2nd 3rd 4th high low");
        match () {
            () if is("aspectratio") => Self::Other,
            () if is_order && !(names_scheme || (ends_in_error && !has("of"))) => Self::Order,
            // The brackets of `H(curl)` hold no unit.
            () if has("error") || is_difference(heading) || (is("h") && has("div curl")) => {
                Self::Error
            }
            () if is("n ni") || is_per_axis(heading) => Self::Count,
            () if is(
                "h dx dr δx δh ∆x deltax hx hmax maxh spacing gridspacing meshwidth meshsize",
            ) || is("cellsize elementsize step stepsize")
                || name.ends_with("spacing") =>
            {
                Self::Spacing
            }
            () if is("size gridsize resolution") && has("m mm cm µm μm um nm km in ft") => {
                Self::Spacing
            }
            () if is("grid mesh size gridsize resolution res") => Self::Size,
            () if is("x r xi xc radius") => Self::Coordinate(0),
            () if is("y yj yc") => Self::Coordinate(1),
            () if is("z zk zc") => Self::Coordinate(2),
            () if is("u uh unum unumerical ucomputed uapprox solution") => Self::Solution,
            () if is_error => Self::Error,
            () if mentions("dof unknowns freedom") => Self::Total,
            () if mentions("cells elem vertices nodes points npts intervals") || is("ne nel") => {
                Self::Cells
            }
            () if mentions("time iter resid memory trunc")
                || has("t tj dt cpu wall its seconds sec ms index unnamed cond phase theta")
                || is_level(heading) =>
            {
                Self::Other
            }
            () if mentions("l1 l2 linf l∞ h1 norm rms")
                || (!name.is_empty() && (heading.contains("||") || heading.contains('‖')))
                || has("e eh emax einf max inf mae") =>
            {
                Self::Error
            }
            () => Self::Unknown,
        }
    }

    pub(super) fn is_size(self) -> bool {
        matches!(self, Self::Count | Self::Cells | Self::Total | Self::Spacing | Self::Size)
    }
}

/// Whether a heading is the norm of a difference, such as `||u-u_h||`.
fn is_difference(heading: &str) -> bool {
    let bars = ['|', '‖'];
    heading
        .find(bars)
        .zip(heading.rfind(bars))
        .is_some_and(|(first, last)| heading[first..last].contains(['-', '−']))
}

/// Whether a heading names a size, an error or a rate.
pub(super) fn names_a_part(heading: &str) -> bool {
    let meaning = Meaning::of(heading);
    meaning.is_size() || matches!(meaning, Meaning::Error | Meaning::Order) || is_level(heading)
}

/// How fine a grid with a name such as `Coarse`, `Medium` or `very fine` is. Only the order counts.
pub(super) fn fineness(name: &str) -> Option<usize> {
    const NAMES: &str = "coarsest verycoarse coarser coarse medium fine finer veryfine finest";
    let mut words = words(name);
    words.retain(|word| !is_among(word, "mesh grid"));
    let name = ["extra", "ultra", "super"]
        .iter()
        .fold(words.concat(), |name, word| name.replace(word, "very"));
    let name = if is_among(&name, "med mid middle intermediate base baseline normal") {
        "medium"
    } else {
        &name
    };
    NAMES.split(' ').position(|known| known == name)
}

/// Whether a table's title says that it holds timings, and nothing else.
pub(super) fn names_timings(title: &str) -> bool {
    const TIMES: &str = "time times timing timings seconds runtime runtimes walltime";
    has_word(title, TIMES)
        && has_only(title, &[TIMES, "cpu wall clock run elapsed taken spent in s sec"].join(" "))
}

/// Whether a heading counts along one axis beyond doubt. Some write N for the whole grid.
pub(super) fn is_per_axis(heading: &str) -> bool {
    let name = words(without_unit(heading)).concat();
    is_among(&name, "nx nr 1h hinv invh n1d")
        || ["peraxis", "perside", "peredge", "perdim", "perdimension", "perdirection"]
            .iter()
            .any(|ending| name.ends_with(ending))
}

/// Whether a heading numbers the refinements.
pub(super) fn is_level(heading: &str) -> bool {
    const LEVELS: &str = "level levels lvl lev cycle refinement refinements refine refines nref \
                          nrefs refs";
    let words = words(heading);
    words.iter().any(|word| is_among(word, LEVELS)) || is_among(&words.concat(), "ℓ ref")
}

/// Whether a heading is the size of a study in time alone.
pub(super) fn is_time_step(heading: &str) -> bool {
    let name = words(without_unit(heading)).concat();
    is_among(&name, "dt dts δt ∆t deltat timestep timestepsize tau τ nt steps nsteps timesteps")
}

/// Whether a heading calls its column an error, and does not merely name a norm.
pub(super) fn says_error(heading: &str) -> bool {
    is_difference(heading)
        || words(heading)
            .iter()
            .any(|word| word.contains("err") || is_among(word, "e eh emax einf fehler mae rmse"))
}

/// Whether a heading names a norm and nothing else, such as `L2` or `max norm`.
pub(super) fn is_bare_norm(heading: &str) -> bool {
    const NORMS: &str = "l h 1 2 l1 l2 h1 linf linfty l∞ ∞ inf infty max rms norm semi seminorm";
    has_only(heading, NORMS)
}

/// Whether a heading names a norm of the gradient, which converges one order more slowly.
pub(super) fn names_gradient(heading: &str) -> bool {
    let words = words(heading);
    let is_gradient = |word: &String| {
        let rest = ["error", "err", "e"].iter().find_map(|start| word.strip_prefix(start));
        [Some(word.as_str()), rest].into_iter().flatten().any(|word| {
            word.starts_with("h1")
                || word.starts_with("energy")
                || is_among(word, "grad gradu gradient gradients graderr graderror nabla")
        })
    };
    heading.contains('∇')
        || (is_difference(heading) && words.first().is_some_and(|word| word == "du"))
        || words.iter().any(is_gradient)
        || words.windows(2).any(|pair| pair[0] == "h" && pair[1] == "1")
}

/// Whether a heading names the square of an error.
pub(super) fn names_square(heading: &str) -> bool {
    let name = heading.to_lowercase();
    has_word(heading, "mse squared") && !has_word(heading, "root")
        || ["error^2", "err^2", "error²", "||^2"].iter().any(|square| name.contains(square))
}

/// Whether a heading divides by a power of h, as one does to show the error's constant.
pub(super) fn is_scaled(heading: &str) -> bool {
    let name = heading.to_lowercase().replace(' ', "");
    ["/h^", "/h*", "/h²", "/dx^", "/dx*", "*n^", "*n*"].iter().any(|part| name.contains(part))
}

/// Whether one of a heading's words is among `known`.
pub(super) fn has_word(heading: &str, known: &str) -> bool {
    words(heading).iter().any(|word| is_among(word, known))
}

/// Whether all of a heading's words are among `known`.
pub(super) fn has_only(heading: &str, known: &str) -> bool {
    words(heading).iter().all(|word| is_among(word, known))
}

/// Whether a heading is one of the `known` words and nothing more.
pub(super) fn is_word(heading: &str, known: &str) -> bool {
    is_among(&words(heading).concat(), known)
}

fn is_among(word: &str, known: &str) -> bool {
    known.as_bytes().split(|&byte| byte == b' ').any(|known| known == word.as_bytes())
}

/// Whether a cell is only a unit, such as `[m]`.
pub(super) fn is_unit(cell: &str) -> bool {
    cell.starts_with(['(', '[']) && cell.ends_with([')', ']'])
}

/// Whether two headings differ only in case, spacing and punctuation.
pub(super) fn are_alike(a: &str, b: &str) -> bool {
    let letters = words(a).concat();
    !letters.is_empty() && letters == words(b).concat()
}

fn without_unit(heading: &str) -> &str {
    let name = heading.split(['(', '[', '=']).next().unwrap_or(heading);
    if name.is_empty() { heading } else { name }
}

fn words(heading: &str) -> Vec<String> {
    let is_break = |c: char| !c.is_alphanumeric() && !"∞∆".contains(c);
    let mut lower = heading.to_lowercase();
    if !lower.is_ascii() {
        lower = lower.replace(['²', '₂'], "2").replace(['¹', '₁'], "1");
    }
    lower.split(is_break).filter(|word| !word.is_empty()).map(str::to_owned).collect()
}
