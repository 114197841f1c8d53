//! Shares out the words of a header among the columns, where only spaces part them.
//!
//! Counting the words is not enough: `L2 error` is one heading, a data frame's index has none, and
//! deal.II sets one over an error and its rates. So every way to share them out is scored, by
//! how well the words go together and suit the values below them, and the best is taken.

use crate::table::heading::{self, Meaning};
use crate::table::split::Separator;

/// What a column's cells look like.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    /// Whole numbers that go up by one.
    Index,
    Counts,
    /// Numbers, but none for the first grid.
    Rates,
    /// Numbers on every grid that stay level while those before them fall.
    LikeRates,
    /// Numbers too small for rates.
    Small,
    Reals,
    Text,
}

/// How the heading starts that we give to rates with none.
pub(super) const UNNAMED_RATES: &str = "rate of ";
const MOST_WORDS_IN_A_HEADING: usize = 6;
/// Beyond this many words, each heading is one word.
const MOST_WORDS: usize = 200;

struct Word<'a> {
    text: &'a str,
    /// Whether a tab or several spaces come before it.
    follows_gap: bool,
}

#[derive(Clone)]
struct Sharing {
    score: i32,
    names: Vec<String>,
    /// The last heading, if it is of an error, and so may stand over rates too.
    error: Option<String>,
}

/// A heading for each column, or `None` if the words cannot be shared out. An index gets an empty
/// one. `skips_first` tells that the header starts to the right of the first column.
pub(super) fn share_out(line: &str, kinds: &[Kind], skips_first: bool) -> Option<Vec<String>> {
    let words = words(line);
    let suits = |(word, &kind): (&Word, &Kind)| fit(word.text, Meaning::of(word.text), kind) >= 0;
    let is_plain = !skips_first && words.len() == kinds.len() && words.iter().zip(kinds).all(suits);
    if is_plain || words.len() > MOST_WORDS || kinds.len() > MOST_WORDS {
        return (words.len() == kinds.len())
            .then(|| words.iter().map(|word| word.text.to_owned()).collect());
    }
    let phrases: Vec<Vec<Phrase>> = (0..words.len()).map(|from| phrases(&words, from)).collect();
    // For each number of words used, the best way to head the columns so far.
    let mut best: Vec<Option<Sharing>> = vec![None; words.len() + 1];
    best[0] = Some(Sharing { score: 0, names: Vec::new(), error: None });
    for (column, &kind) in kinds.iter().enumerate() {
        let mut next: Vec<Option<Sharing>> = vec![None; words.len() + 1];
        for (used, so_far) in best.iter().enumerate() {
            let Some(so_far) = so_far else { continue };
            let mut offer = |used: usize, gain: i32, name: String, error: Option<String>| {
                let score = so_far.score + gain;
                if next[used].as_ref().is_none_or(|rival| score > rival.score) {
                    next[used] = Some(Sharing {
                        score,
                        names: [&so_far.names[..], &[name]].concat(),
                        error,
                    });
                }
            };
            for phrase in phrases.get(used).into_iter().flatten() {
                // A header that leaves a column out must suit the rest beyond doubt.
                let fit = fit(&phrase.text, phrase.meaning, kind);
                let follows_index = column == 1 && so_far.names[0].is_empty();
                if follows_index && (fit < 0 || !(skips_first || is_familiar(&phrases))) {
                    continue;
                }
                let error = (phrase.meaning == Meaning::Error).then(|| phrase.text.clone());
                offer(used + phrase.words, phrase.cohesion + fit, phrase.text.clone(), error);
            }
            match (kind, &so_far.error) {
                _ if column == 0 && skips_first => {
                    offer(0, if kind == Kind::Index { 2 } else { -1 }, String::new(), None);
                }
                (Kind::Index, _) if column == 0 => offer(0, -1, String::new(), None),
                (Kind::Rates | Kind::LikeRates, Some(error)) => {
                    offer(used, -1, format!("{UNNAMED_RATES}{error}"), Some(error.clone()));
                }
                _ => {}
            }
        }
        best = next;
    }
    best.pop().flatten().map(|sharing| sharing.names)
}

fn words(line: &str) -> Vec<Word<'_>> {
    let offset = |word: &str| word.as_ptr().addr() - line.as_ptr().addr();
    let word = |text| {
        let before = &line[..offset(text)];
        Word { text, follows_gap: before.ends_with("  ") || before.ends_with('\t') }
    };
    Separator::Space.cells(line).into_iter().map(word).collect()
}

struct Phrase {
    text: String,
    words: usize,
    meaning: Meaning,
    cohesion: i32,
}

fn is_familiar(phrases: &[Vec<Phrase>]) -> bool {
    phrases[0].iter().any(|phrase| phrase.meaning != Meaning::Unknown)
}

/// The headings that may start at a word.
fn phrases(words: &[Word], from: usize) -> Vec<Phrase> {
    let has_gaps = words.iter().skip(1).any(|word| word.follows_gap);
    let is_edge = |at: usize| at == 0 || words.get(at).is_none_or(|word| word.follows_gap);
    let phrase = |to: usize| {
        let part = &words[from..to];
        let text = part.iter().map(|word| word.text).collect::<Vec<_>>().join(" ");
        let count = |test: fn(&str) -> bool| part.iter().filter(|word| test(word.text)).count();
        let is_one_error = count(|word| heading::has_word(word, "error err")) < 2
            && count(|word| heading::has_word(word, "l1 l2 h1 linf linfty")) < 2;
        let bonds = (from + 1..to).map(|at| bond(&words[from..at], &words[at]));
        // Whatever stands alone between two gaps may be one heading.
        let stands_alone = has_gaps && is_edge(from) && is_edge(to) && !(from + 1..to).any(is_edge);
        let cohesion =
            bonds.sum::<Option<i32>>().filter(|_| is_one_error).or(stands_alone.then_some(-1))?;
        Some(Phrase { meaning: Meaning::of(&text), text, words: part.len(), cohesion })
    };
    (from + 1..=words.len().min(from + MOST_WORDS_IN_A_HEADING)).filter_map(phrase).collect()
}

/// How surely `next` continues a heading, or `None` if it cannot.
fn bond(heading: &[Word], next: &Word) -> Option<i32> {
    let (last, word) = (heading.last()?.text, next.text);
    let (before, after) = (Meaning::of(last), Meaning::of(word));
    let balance = |word: &Word| {
        word.text.matches(['(', '[']).count() as i32 - word.text.matches([')', ']']).count() as i32
    };
    let is_norm = before == Meaning::Error && !heading::says_error(last);
    let is_link = |word: &str| word == "-" || heading::is_word(word, "of in per");
    let is_qualifier = matches!(before, Meaning::Unknown | Meaning::Solution)
        && last.contains(char::is_alphabetic);
    let names_size = || {
        Meaning::of(&format!("{last} {word}")).is_size()
            && (is_qualifier || before == Meaning::Size || heading::is_word(last, "n cell element"))
    };
    let strength = match () {
        () if word.starts_with(['(', '[']) || heading.iter().map(balance).sum::<i32>() > 0 => 4,
        () if last == "#" => 3,
        () if is_norm && heading::is_word(word, "error errors err norm seminorm semi") => 3,
        () if after == Meaning::Order && heading::is_word(last, "conv convergence observed") => 3,
        () if heading::is_word(word, "size spacing width") && names_size() => 3,
        () if after == Meaning::Order && heading::is_word(last, "aspect") => 3,
        () if after == Meaning::Error && heading::is_word(last, "abs absolute rel relative") => 2,
        () if is_link(last) || is_link(word) => 1,
        () if after == Meaning::Order && is_norm => 2,
        () if names_size() => 1,
        // After `max error`, another norm more likely starts the next heading.
        () if after == Meaning::Error && before == Meaning::Error && heading.len() > 1 => 0,
        () if after == Meaning::Error && (is_qualifier || before == Meaning::Error) => 1,
        () if after == Meaning::Order && (is_qualifier || before == Meaning::Error) => 0,
        () if heading::is_word(word, "time") && heading::is_word(last, "cpu wall run solve") => 2,
        () => return None,
    };
    if next.follows_gap { (strength >= 3).then_some(0) } else { Some(strength) }
}

/// How well a heading suits the values below it.
fn fit(text: &str, meaning: Meaning, kind: Kind) -> i32 {
    use Meaning::{Cells, Count, Error, Order, Spacing, Total};
    match (meaning, kind) {
        (Count | Cells | Total, Kind::Counts | Kind::Text) => 0,
        (Count | Cells | Total, _) => -3,
        (Spacing | Error, Kind::Index | Kind::Rates) => -3,
        (Error, Kind::LikeRates) => -1,
        (Error, Kind::Counts) | (Order, Kind::Small) => -2,
        (Meaning::Other, Kind::Index) if heading::is_level(text) => 2,
        (Order | Meaning::Unknown, Kind::Rates) => 1,
        _ => 0,
    }
}
