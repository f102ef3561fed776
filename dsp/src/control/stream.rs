//! Tells a sampled automation curve from steps.
//!
//! Most hosts send one value for each block. Played as they come, those make a staircase, which is
//! heard as zipper noise. So changes that are evenly spaced, and that go on as a curve would, are
//! joined by straight lines. Each line takes one interval, so a curve plays that much late.

/// Changes further apart than this are steps. It is a block of 4096 frames at 44.1 kHz, and less than
/// a sixteenth note at 150 beats a minute.
const LONGEST_INTERVAL_SECONDS: f64 = 0.095;
/// An interval is even if it is within this factor of the one before. That allows for a host's uneven
/// blocks, and for a point at a curve's crest that repeats its neighbour.
const MOST_INTERVAL_RATIO: f64 = 2.1;
/// A change that is this many times as large as both of the last two is a step within the curve.
const MOST_GROWTH: f64 = 4.0;

/// The recent changes of one value.
#[derive(Clone, Copy)]
pub struct Stream {
    longest_interval: u32,
    /// The frame of the last change.
    time: Option<u64>,
    /// The frames from the change before, unless that was over the longest interval.
    interval: Option<u32>,
    /// The last change, and the one before.
    change: f32,
    earlier_change: f32,
}

impl Stream {
    pub fn new(rate: f64) -> Self {
        Self {
            longest_interval: (LONGEST_INTERVAL_SECONDS * rate) as u32,
            time: None,
            interval: None,
            change: 0.0,
            earlier_change: 0.0,
        }
    }

    /// Takes a `change` at frame `time`. If it is a point on a curve, returns the frames over which to
    /// spread it.
    pub fn interval_to_join(&mut self, change: f64, time: u64) -> Option<u32> {
        let change = change as f32;
        let since = self.time.and_then(|last| u32::try_from(time.checked_sub(last)?).ok());
        let interval = since.filter(|since| (1..=self.longest_interval).contains(since));
        let is_curve = self.is_even(interval) && self.continues(change);
        *self = Self { time: Some(time), interval, change, earlier_change: self.change, ..*self };
        interval.filter(|_| is_curve)
    }

    fn is_even(&self, interval: Option<u32>) -> bool {
        let (Some(now), Some(before)) = (interval, self.interval) else { return false };
        f64::from(now.max(before)) <= MOST_INTERVAL_RATIO * f64::from(now.min(before))
    }

    /// A curve may turn round, but a gate does so at every change.
    fn continues(&self, change: f32) -> bool {
        let turns = change * self.change < 0.0;
        let turned = self.change * self.earlier_change < 0.0;
        let usual = self.change.abs().max(self.earlier_change.abs());
        !(turns && turned) && change.abs() <= MOST_GROWTH as f32 * usual
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Which of `values`, `interval` frames apart, are joined to the one before.
    fn joined(values: &[f64], interval: u64) -> String {
        let mut stream = Stream::new(48_000.0);
        let mark = |(pair, index): (&[f64], u64)| {
            if stream.interval_to_join(pair[1] - pair[0], index * interval).is_some() {
                '/'
            } else {
                '|'
            }
        };
        values.windows(2).zip(0..).map(mark).collect()
    }

    #[test]
    fn curves_are_joined_and_steps_are_not() {
        assert_eq!(joined(&[0.0, 1.0, 2.0, 3.0, 4.0, 3.0, 2.0], 2048), "||////");
        assert_eq!(joined(&[0.0, 1.0, 0.0, 1.0, 0.0, 1.0], 256), "|||||");
        assert_eq!(joined(&[0.0, 1.0, 2.0, 3.0, 4.0], 6000), "||||");
        assert_eq!(joined(&[6.0, 7.0, 8.0, 9.0, 0.0, 1.0, 2.0], 512), "||/||/");
    }
}
