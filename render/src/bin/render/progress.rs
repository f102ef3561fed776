//! Shows how far a render has come: on one line in a terminal, and now and then in a log.

use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

pub struct Progress {
    frames: u64,
    total: Option<u64>,
    rate_hz: u32,
    is_terminal: bool,
    shown_at: Option<Instant>,
}

impl Progress {
    pub fn new(total: Option<u64>, rate_hz: u32) -> Self {
        Self { frames: 0, total, rate_hz, is_terminal: io::stderr().is_terminal(), shown_at: None }
    }

    pub fn advance(&mut self, frames: usize) {
        self.frames += frames as u64;
        let pause = Duration::from_millis(if self.is_terminal { 200 } else { 5000 });
        if self.shown_at.is_none_or(|at| at.elapsed() >= pause) {
            self.show();
        }
    }

    fn show(&mut self) {
        let clock = |frames: u64| {
            let seconds = frames / u64::from(self.rate_hz);
            format!("{}:{:02}", seconds / 60, seconds % 60)
        };
        // A file can go on past the length that it states, as joined ones do.
        let total = self.total.filter(|&total| total >= self.frames);
        let total = total.map(|total| format!(" of {}", clock(total))).unwrap_or_default();
        let (start, end) = if self.is_terminal { ("\r", "") } else { ("", "\n") };
        eprint!("{start}Rendered {}{total}{end}", clock(self.frames));
        self.shown_at = Some(Instant::now());
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if self.is_terminal && self.shown_at.is_some() {
            self.show();
            eprintln!();
        }
    }
}
