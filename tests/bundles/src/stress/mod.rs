//! Seeded random use of both plugins. `WESTFOLD_STRESS_SECONDS` keeps each test going for that
//! long, and `WESTFOLD_STRESS_SEED` sets the first seed, to repeat a failure.

#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod memory;
mod user;

use std::sync::Barrier;
use std::time::Instant;
use std::{env, thread};

use anyhow::Result;
use westfold_host::Score;

use crate::support::signal::difference;
use crate::support::{KINDS, Kind};
use user::User;

fn setting(name: &str) -> u64 {
    env::var(name).map_or(0, |text| {
        text.parse().unwrap_or_else(|_| panic!("{name} should be a whole number"))
    })
}

/// At least `count` seeds, and more until the time asked for is up.
fn seeds(count: u64) -> impl Iterator<Item = u64> {
    let (first, seconds) = (setting("WESTFOLD_STRESS_SEED"), setting("WESTFOLD_STRESS_SECONDS"));
    let start = Instant::now();
    (first..).take_while(move |seed| seed - first < count || start.elapsed().as_secs() < seconds)
}

#[test]
fn random_use_keeps_the_output_finite_and_bounded() -> Result<()> {
    let mut loudest = 0.0f32;
    for seed in seeds(20) {
        for kind in KINDS {
            loudest = loudest.max(User::new(kind, seed)?.work(60)?);
        }
    }
    assert!(loudest > 0.1, "nothing was heard");
    Ok(())
}

#[test]
fn every_note_of_random_playing_ends() -> Result<()> {
    for seed in seeds(10) {
        let mut user = User::new(Kind::Instrument, seed)?;
        for _ in 0..3 {
            user.work(10)?;
            user.let_go()?;
        }
    }
    Ok(())
}

#[test]
fn sixty_four_instances_on_several_threads_do_not_disturb_each_other() -> Result<()> {
    const THREADS: usize = 4;
    let all_alive = Barrier::new(THREADS);
    let crowd = |thread: usize| -> Result<()> {
        let kinds = KINDS.into_iter().cycle().skip(thread).take(64 / THREADS);
        let started: Result<Vec<_>> = kinds.map(|kind| Ok((kind, kind.start(&[])?))).collect();
        all_alive.wait();
        for (index, (kind, mut plugin)) in started?.into_iter().enumerate() {
            let expected = kind.perform(&mut kind.start(&[])?, &Score::new())?;
            User::new(kind, (thread * 64 + index) as u64)?.work(4)?;
            assert_eq!(difference(&expected, &kind.perform(&mut plugin, &Score::new())?), 0.0);
        }
        Ok(())
    };
    thread::scope(|scope| {
        let threads: Vec<_> = (0..THREADS).map(|index| scope.spawn(move || crowd(index))).collect();
        threads.into_iter().try_for_each(|thread| thread.join().expect("a thread panicked"))
    })
}
