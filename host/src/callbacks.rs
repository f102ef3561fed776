//! What a plugin may ask of the host.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use clack_extensions::gui::{GuiSize, HostGui, HostGuiImpl};
use clack_extensions::latency::{HostLatency, HostLatencyImpl};
use clack_extensions::params::{
    HostParams, HostParamsImplMainThread, HostParamsImplShared, ParamClearFlags, ParamRescanFlags,
};
use clack_extensions::thread_check::{HostThreadCheck, HostThreadCheckImpl};
use clack_extensions::voice_info::{HostVoiceInfo, HostVoiceInfoImpl};
use clack_host::prelude::*;

use crate::rules::Rules;

pub(crate) struct Host;

impl HostHandlers for Host {
    type Shared<'a> = Requests;
    type MainThread<'a> = Notices<'a>;
    type AudioProcessor<'a> = ();

    fn declare_extensions(extensions: &mut HostExtensions<Self>, _: &Requests) {
        extensions
            .register::<HostGui>()
            .register::<HostLatency>()
            .register::<HostParams>()
            .register::<HostThreadCheck>()
            .register::<HostVoiceInfo>();
    }
}

/// Requests that may come from any thread, kept until the host gets to them.
pub(crate) struct Requests {
    pub rules: Rules,
    pub callback: AtomicBool,
    pub flush: AtomicBool,
    pub restart: AtomicBool,
    pub editor_size: Mutex<Option<GuiSize>>,
    pub editor_lost: AtomicBool,
}

impl Requests {
    pub fn new() -> Self {
        Self {
            rules: Rules::new(),
            callback: AtomicBool::new(false),
            flush: AtomicBool::new(false),
            restart: AtomicBool::new(false),
            editor_size: Mutex::new(None),
            editor_lost: AtomicBool::new(false),
        }
    }
}

impl SharedHandler<'_> for Requests {
    fn request_restart(&self) {
        self.rules.require(self.rules.is_active.load(SeqCst), "request_restart while deactivated");
        self.restart.store(true, SeqCst);
    }

    fn request_process(&self) {}

    fn request_callback(&self) {
        self.callback.store(true, SeqCst);
    }
}

impl HostGuiImpl for Requests {
    fn resize_hints_changed(&self) {
        self.rules.require_editor("gui.resize_hints_changed with no editor");
    }

    fn request_resize(&self, size: GuiSize) -> Result<(), HostError> {
        self.rules.require_editor("gui.request_resize with no editor");
        *self.editor_size.lock().unwrap() = Some(size);
        Ok(())
    }

    fn request_show(&self) -> Result<(), HostError> {
        self.rules.require_editor("gui.request_show with no editor");
        Err(HostError::Message("only the host shows the editor"))
    }

    fn request_hide(&self) -> Result<(), HostError> {
        self.rules.require_editor("gui.request_hide with no editor");
        Err(HostError::Message("only the host hides the editor"))
    }

    fn closed(&self, _: bool) {
        self.rules.require_editor("gui.closed with no editor");
        self.editor_lost.store(true, SeqCst);
    }
}

impl HostParamsImplShared for Requests {
    fn request_flush(&self) {
        self.rules.require(!self.rules.is_audio_thread(), "request_flush on the audio thread");
        self.flush.store(true, SeqCst);
    }
}

impl HostThreadCheckImpl for Requests {
    fn is_main_thread(&self) -> bool {
        self.rules.is_main_thread()
    }

    fn is_audio_thread(&self) -> bool {
        self.rules.is_audio_thread()
    }
}

/// Notices of change. The host caches no values, so it has nothing to refresh.
pub(crate) struct Notices<'a> {
    rules: &'a Rules,
    pub voice_info: AtomicBool,
}

impl<'a> Notices<'a> {
    pub fn new(requests: &'a Requests) -> Self {
        Self { rules: &requests.rules, voice_info: AtomicBool::new(false) }
    }

    fn require_main_thread(&self, fault: &'static str) {
        self.rules.require(self.rules.is_main_thread(), fault);
    }
}

impl<'a> MainThreadHandler<'a> for Notices<'a> {}

impl HostLatencyImpl for Notices<'_> {
    fn changed(&self) {
        self.require_main_thread("latency.changed off the main thread");
        let is_activating = self.rules.is_activating.load(SeqCst);
        self.rules.require(is_activating, "latency.changed outside activate");
    }
}

impl HostVoiceInfoImpl for Notices<'_> {
    fn changed(&self) {
        self.require_main_thread("voice_info.changed off the main thread");
        self.voice_info.store(true, SeqCst);
    }
}

impl HostParamsImplMainThread for Notices<'_> {
    fn rescan(&self, flags: ParamRescanFlags) {
        self.require_main_thread("params.rescan off the main thread");
        let is_allowed = !(flags.requires_restart() && self.rules.is_active.load(SeqCst));
        self.rules.require(is_allowed, "params.rescan of everything while active");
    }

    fn clear(&self, _: ClapId, _: ParamClearFlags) {
        self.require_main_thread("params.clear off the main thread");
    }
}
