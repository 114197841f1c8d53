//! What a column's heading says that it holds.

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
        let all_words = words(heading);
        let name = words(without_unit(heading)).concat();
        let is = |names: &str| names.split(' ').any(|known| known == name);
        let has = |known: &str| all_words.iter().any(|word| known.split(' ').any(|k| k == word));
        let mentions = |parts: &str| parts.split(' ').any(|part| name.contains(part));
        let says_error = mentions("err fehler") || has("error");
        // "Second-order error" is an error, and "error order" is an order.
        let ends_in_error = all_words.last().is_some_and(|word| word.starts_with("err"));
        let is_order = has("order orders ord rate rates eoc ooc roc ratio slope ordre ordnung")
            || (name.ends_with("order") || name.ends_with("rate"));
        let names_scheme = says_error && has("first second third fourth 1st 2nd 3rd 4th high low");
        match () {
            () if is_order && !(names_scheme || (ends_in_error && !has("of"))) => Self::Order,
            () if is("n nx ni nr 1h hinv invh") || name.ends_with("peraxis") => Self::Count,
            () if is(
                "h dx dr δx δh ∆x deltax hx hmax maxh spacing gridspacing meshwidth meshsize",
            ) || is("cellsize elementsize step stepsize") =>
            {
                Self::Spacing
            }
            () if is("grid mesh size gridsize resolution res") => Self::Size,
            () if is("x r xi xc radius") => Self::Coordinate(0),
            () if is("y yj yc") => Self::Coordinate(1),
            () if is("z zk zc") => Self::Coordinate(2),
            () if is("u uh unum unumerical ucomputed uapprox solution") => Self::Solution,
            () if says_error => Self::Error,
            () if mentions("dof unknowns freedom") => Self::Total,
            () if mentions("cells elem nodes points npts intervals") || is("ne nel") => Self::Cells,
            () if mentions("time iter resid memory trunc")
                || has(
                    "t tj dt cpu wall its seconds sec ms level cycle index cond phase theta",
                ) =>
            {
                Self::Other
            }
            () if mentions("l1 l2 linf l∞ h1 norm rms") || has("e eh emax einf max inf mae") => {
                Self::Error
            }
            () => Self::Unknown,
        }
    }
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
    let lower = heading.to_lowercase().replace(['²', '₂'], "2");
    lower.split(is_break).filter(|word| !word.is_empty()).map(str::to_owned).collect()
}
