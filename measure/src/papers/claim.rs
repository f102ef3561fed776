//! Verdicts. Each is worked out from the paper's figure and ours.

use crate::docs::{self, signed};

/// How near a figure must be to one that a paper gives as "about".
const SHARE: f64 = 0.1;
pub const ABOUT_DB: f64 = 3.0;

/// Each row is a claim, the paper's figure, ours and a verdict.
pub fn table(rows: &[String]) -> String {
    docs::table("Claim | The paper | Ours | Verdict", rows)
}

pub fn verdict(holds: bool, otherwise: &str) -> String {
    match holds {
        true => "Reproduced".to_owned(),
        false => format!("**Not reproduced**: {otherwise}"),
    }
}

fn side(difference: f64) -> &'static str {
    if difference < 0.0 { "lower" } else { "higher" }
}

pub fn within_share(ours: f64, paper: f64) -> String {
    let share = ours / paper - 1.0;
    verdict(share.abs() <= SHARE, &format!("{:.0} % {}", 100.0 * share.abs(), side(share)))
}

pub fn within_db(ours: f64, paper: f64, tolerance: f64) -> String {
    let gap = ours - paper;
    verdict(gap.abs() <= tolerance, &format!("{:.1} dB {}", gap.abs(), side(gap)))
}

/// The row of a claim that a level stays under a limit.
pub fn under_db(claim: &str, ours: f64, limit: f64) -> String {
    let verdict = verdict(ours <= limit, &format!("{:.1} dB over", ours - limit));
    let limit = limit.to_string().replace('-', "−");
    format!("{claim} | Under {limit} dB | {} dB | {verdict}", signed(ours, 1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_miss_on_either_side_is_reported_with_its_size() {
        assert_eq!(within_share(4.0, 4.2), "Reproduced");
        assert_eq!(within_share(3.0, 4.0), "**Not reproduced**: 25 % lower");
        assert_eq!(within_db(14.0, 12.0, 3.0), "Reproduced");
        assert_eq!(within_db(16.0, 12.0, 3.0), "**Not reproduced**: 4.0 dB higher");
        assert_eq!(under_db("A", -61.0, -60.0), "A | Under −60 dB | −61.0 dB | Reproduced");
        assert!(under_db("A", -58.0, -60.0).ends_with("2.0 dB over"));
    }
}
