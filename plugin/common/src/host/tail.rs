//! What a plugin tells the host about sound that is still to come.

use nice_plug::prelude::{BufferConfig, PluginApi, ProcessMode, ProcessStatus};
use westfold_dsp::Activity;

/// Covers the latency, and the ringing of the filters.
const RINGING_SECONDS: f64 = 0.4;

/// nice-plug derives both the tail and CLAP's leave to sleep from one status, and only the status
/// with no tail gives that leave. So an idle plugin reports its tail unless it could use the sleep.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tail {
    rate: f64,
    may_sleep: bool,
}

impl Tail {
    pub fn new(api: PluginApi, config: &BufferConfig) -> Self {
        let may_sleep = api == PluginApi::Clap && config.process_mode != ProcessMode::Offline;
        Self { rate: config.sample_rate.into(), may_sleep }
    }

    /// `release_seconds` is how long the filters can still be fed after the input has ended.
    pub fn status(&self, activity: Activity, release_seconds: f64) -> ProcessStatus {
        super::status(match activity {
            Activity::Endless => Activity::Endless,
            Activity::Idle if self.may_sleep => Activity::Idle,
            Activity::Idle | Activity::Ringing(_) => {
                Activity::Ringing(((release_seconds + RINGING_SECONDS) * self.rate) as usize)
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_idle_vst3_reports_its_tail() {
        let config = BufferConfig {
            sample_rate: 1000.0,
            min_buffer_size: None,
            max_buffer_size: 64,
            process_mode: ProcessMode::Realtime,
        };
        let status = Tail::new(PluginApi::Vst3, &config).status(Activity::Idle, 2.0);
        assert_eq!(status, ProcessStatus::Tail(2400));
    }
}
