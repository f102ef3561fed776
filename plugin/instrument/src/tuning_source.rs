//! Chooses the tuning that plays: an MTS-ESP master's, or else the session's scale and map.

use std::sync::Arc;

use westfold_common::Session;
use westfold_common::tuning::TuningReader;
use westfold_dsp::{Instrument, Tuning};

use crate::mts_esp::{Client, Frequencies};

pub struct TuningSource {
    session: Arc<Session>,
    scale: TuningReader,
    /// Registered on activation, so that a host's scan loads no library. The MTS-ESP switch has no
    /// say in this, because it changes on the audio thread.
    client: Option<Client>,
    /// The MTS-ESP switch.
    may_follow_master: bool,
    /// The master's table that the instrument is tuned to, or `None` if it is tuned to the scale.
    followed: Option<Frequencies>,
}

impl TuningSource {
    pub fn new(session: Arc<Session>) -> Self {
        let scale = session.tuner().reader();
        Self { session, scale, client: None, may_follow_master: false, followed: None }
    }

    pub fn set_may_follow_master(&mut self, may_follow_master: bool) {
        self.may_follow_master = may_follow_master;
    }

    /// Tunes a new instrument. Not for the audio thread, since it may load the library.
    pub fn activate(&mut self, instrument: &mut Instrument) {
        if self.client.is_none() {
            self.client = Client::register();
        }
        self.retune(instrument, self.master_frequencies());
    }

    pub fn deactivate(&mut self) {
        self.followed = None;
        self.session.set_following_master(false);
    }

    /// Call before each block. It retunes the instrument only if the tuning has changed.
    pub fn update(&mut self, instrument: &mut Instrument) {
        let master = self.master_frequencies();
        let has_changed = match (&self.followed, &master) {
            (None, None) => self.scale.changed().is_some(),
            // By their bits, or a table with a NaN would never equal itself.
            (Some(old), Some(new)) => old.map(f64::to_bits) != new.map(f64::to_bits),
            (None, Some(_)) | (Some(_), None) => true,
        };
        if has_changed {
            self.retune(instrument, master);
        }
    }

    /// Whether the master forbids a new note on `key`. This is kept out of the [`Tuning`], where a
    /// silent key would also cut a note that is already sounding.
    pub fn is_filtered(&self, key: u8) -> bool {
        self.followed.is_some()
            && self.client.as_ref().is_some_and(|client| client.is_filtered(key))
    }

    fn master_frequencies(&self) -> Option<Frequencies> {
        self.client.as_ref().filter(|_| self.may_follow_master)?.master_frequencies()
    }

    fn retune(&mut self, instrument: &mut Instrument, master: Option<Frequencies>) {
        match &master {
            Some(hz) => {
                instrument.retune(&Tuning::from_hz(|key| hz.get(usize::from(key)).copied()))
            }
            None => instrument.retune(self.scale.current()),
        }
        self.followed = master;
        self.session.set_following_master(master.is_some());
    }
}
