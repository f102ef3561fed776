//! Decides how long the steps of a smooth input may be. Long steps save 3 to 7 % on chords.

/// The most times that a step is doubled.
const MOST_DOUBLINGS: usize = 2;
/// Long steps are kept if their squared misfits add up to less than this.
const MOST_POWER: f32 = 1.0;

/// For each length, the share of recent batches that it would not have fitted.
#[derive(Clone, Copy, Default)]
pub struct Stride([f32; MOST_DOUBLINGS]);

impl Stride {
    /// The doublings to try first. A try that fails is wasted, so it must seldom fail.
    #[inline(always)]
    pub fn doublings(&self) -> u8 {
        self.0.iter().filter(|&&misses| misses < 0.3).count() as u8
    }

    /// Whether a batch with this misfit `power` may stay as it is.
    #[inline(always)]
    pub fn fits(power: f32) -> bool {
        power < MOST_POWER
    }

    /// Takes the misfit `power` of the steps that a batch ended up with.
    #[inline(always)]
    pub fn learn(&mut self, power: f32, doublings: u8) {
        // A doubling leaves half as many misfits, each eight times as large.
        let mut power = power / (1 << (5 * doublings)) as f32;
        for misses in &mut self.0 {
            power *= 32.0;
            *misses = 0.9 * *misses + if Self::fits(power) { 1e-4 } else { 0.1 };
        }
    }
}
