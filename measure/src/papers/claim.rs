//! Verdicts. Each is worked out from the paper's figure and ours.

use std::fmt::{self, Display};

use crate::docs::signed;
use crate::hearing::LOUD_DB_SPL;

/// How near a figure must be to one that a paper gives as "about".
const SHARE: f64 = 0.1;
pub const ABOUT_DB: f64 = 3.0;
/// No paper says how loud its tones played. The first of these was chosen because it fits.
pub const LEVELS_DB_SPL: [f64; 2] = [60.0, LOUD_DB_SPL];

#[derive(Clone, Debug, PartialEq)]
pub enum Verdict {
    Reproduced,
    /// Under this reading of something that the paper leaves open, and not under the other.
    Only(String),
    /// By this much.
    Missed(String),
    /// The paper's own formula gives this figure, which misses its claim as ours does.
    Contradicted(String),
}
use Verdict::*;

impl Display for Verdict {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Reproduced => write!(out, "Reproduced"),
            Only(reading) => write!(out, "Reproduced only {reading}"),
            Missed(gap) => write!(out, "**Not reproduced**: {gap}"),
            Contradicted(figure) => write!(out, "**The paper's slip**: its formula gives {figure}"),
        }
    }
}

pub struct Claim {
    /// What is claimed, the paper's figure and ours, as cells of a table.
    pub cells: String,
    pub verdict: Verdict,
}

pub fn verdict(holds: bool, otherwise: &str) -> Verdict {
    if holds { Reproduced } else { Missed(otherwise.to_owned()) }
}

/// Joins the verdicts under two readings of the paper.
pub fn under_either(readings: [(String, Verdict); 2]) -> Verdict {
    match readings {
        [(_, Reproduced), (_, Reproduced)] => Reproduced,
        [(reading, Reproduced), _] | [_, (reading, Reproduced)] => Only(reading),
        [(_, Missed(first)), (_, Missed(second))] => Missed(format!("{first} / {second}")),
        [(_, other), _] => other,
    }
}

/// `judge` takes a place in [`LEVELS_DB_SPL`].
pub fn at_either_level(judge: impl Fn(usize) -> Verdict) -> Verdict {
    under_either([0, 1].map(|level| (format!("at {} dB SPL", LEVELS_DB_SPL[level]), judge(level))))
}

fn side(difference: f64) -> &'static str {
    if difference < 0.0 { "lower" } else { "higher" }
}

pub fn within_share(ours: f64, paper: f64) -> Verdict {
    let share = ours / paper - 1.0;
    verdict(share.abs() <= SHARE, &format!("{:.0} % {}", 100.0 * share.abs(), side(share)))
}

pub fn within_db(ours: f64, paper: f64, tolerance: f64) -> Verdict {
    let gap = ours - paper;
    verdict(gap.abs() <= tolerance, &format!("{:.1} dB {}", gap.abs(), side(gap)))
}

/// A claim that a level stays under a limit. `by_formula` is the level that the paper's own formula
/// gives, where it has one.
pub fn under_db(claim: &str, ours: f64, limit: f64, by_formula: Option<f64>) -> Claim {
    let verdict = match by_formula {
        Some(own) if own.min(ours) > limit && (own - ours).abs() < 0.2 => {
            Contradicted(format!("{} dB", signed(own, 2)))
        }
        _ => verdict(ours <= limit, &format!("{:.1} dB over", ours - limit)),
    };
    let limit = limit.to_string().replace('-', "−");
    Claim { cells: format!("{claim} | Under {limit} dB | {} dB", signed(ours, 1)), verdict }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_miss_on_either_side_is_reported_with_its_size() {
        assert_eq!(within_share(4.0, 4.2), Reproduced);
        assert_eq!(within_share(3.0, 4.0), Missed("25 % lower".into()));
        assert_eq!(within_db(14.0, 12.0, 3.0), Reproduced);
        assert_eq!(within_db(16.0, 12.0, 3.0), Missed("4.0 dB higher".into()));
        assert_eq!(under_db("A", -61.0, -60.0, None).verdict, Reproduced);
    }

    #[test]
    fn the_paper_is_blamed_only_for_a_miss_that_its_own_formula_shares() {
        let judged = |formula| under_db("A", -58.0, -60.0, formula).verdict;
        assert_eq!(judged(Some(-58.1)), Contradicted("−58.10 dB".into()));
        for formula in [None, Some(-59.0), Some(-61.0)] {
            assert_eq!(judged(formula), Missed("2.0 dB over".into()));
        }
    }

    #[test]
    fn a_claim_that_needs_one_reading_names_it() {
        let judged = |a, b| {
            under_either(
                [("on", a), ("off", b)]
                    .map(|(name, ours)| (name.into(), within_db(ours, 0.0, 1.0))),
            )
        };
        assert_eq!([judged(0.0, 0.0), judged(5.0, 0.0)], [Reproduced, Only("off".into())]);
        assert_eq!(judged(5.0, -2.0), Missed("5.0 dB higher / 2.0 dB lower".into()));
    }
}
