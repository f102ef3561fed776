//! What a plugin may ask of the host.

use std::cell::Cell;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::thread::{self, ThreadId};

use clack_extensions::gui::{GuiSize, HostGui, HostGuiImpl};
use clack_extensions::latency::{HostLatency, HostLatencyImpl};
use clack_extensions::params::{
    HostParams, HostParamsImplMainThread, HostParamsImplShared, ParamClearFlags, ParamRescanFlags,
};
use clack_extensions::thread_check::{HostThreadCheck, HostThreadCheckImpl};
use clack_extensions::voice_info::{HostVoiceInfo, HostVoiceInfoImpl};
use clack_host::prelude::*;

thread_local! {
    static IS_AUDIO_THREAD: Cell<bool> = const { Cell::new(false) };
}

/// Runs `call` while telling plugins that this is the audio thread. One thread plays both parts,
/// which keeps renders repeatable, and plugins still defer main-thread work as they do in a DAW.
pub(crate) fn as_audio_thread<T>(call: impl FnOnce() -> T) -> T {
    IS_AUDIO_THREAD.set(true);
    let result = call();
    IS_AUDIO_THREAD.set(false);
    result
}

pub(crate) struct Host;

impl HostHandlers for Host {
    type Shared<'a> = Requests;
    type MainThread<'a> = Notices;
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
    main_thread: ThreadId,
    pub callback: AtomicBool,
    pub restart: AtomicBool,
    pub editor_size: Mutex<Option<GuiSize>>,
    pub editor_lost: AtomicBool,
}

impl Requests {
    pub fn new() -> Self {
        Self {
            main_thread: thread::current().id(),
            callback: AtomicBool::new(false),
            restart: AtomicBool::new(false),
            editor_size: Mutex::new(None),
            editor_lost: AtomicBool::new(false),
        }
    }
}

impl SharedHandler<'_> for Requests {
    fn request_restart(&self) {
        self.restart.store(true, SeqCst);
    }

    fn request_process(&self) {}

    fn request_callback(&self) {
        self.callback.store(true, SeqCst);
    }
}

impl HostGuiImpl for Requests {
    fn resize_hints_changed(&self) {}

    fn request_resize(&self, size: GuiSize) -> Result<(), HostError> {
        *self.editor_size.lock().unwrap() = Some(size);
        Ok(())
    }

    fn request_show(&self) -> Result<(), HostError> {
        Err(HostError::Message("only the host shows the editor"))
    }

    fn request_hide(&self) -> Result<(), HostError> {
        Err(HostError::Message("only the host hides the editor"))
    }

    fn closed(&self, _: bool) {
        self.editor_lost.store(true, SeqCst);
    }
}

impl HostParamsImplShared for Requests {
    fn request_flush(&self) {}
}

impl HostThreadCheckImpl for Requests {
    fn is_main_thread(&self) -> bool {
        !IS_AUDIO_THREAD.get() && thread::current().id() == self.main_thread
    }

    fn is_audio_thread(&self) -> bool {
        IS_AUDIO_THREAD.get()
    }
}

/// Notices of change. The host caches no values, so it has nothing to refresh.
#[derive(Default)]
pub(crate) struct Notices {
    pub voice_info: Cell<bool>,
}

impl MainThreadHandler<'_> for Notices {}

impl HostLatencyImpl for Notices {
    fn changed(&self) {}
}

impl HostVoiceInfoImpl for Notices {
    fn changed(&self) {
        self.voice_info.set(true);
    }
}

impl HostParamsImplMainThread for Notices {
    fn rescan(&self, _: ParamRescanFlags) {}

    fn clear(&self, _: ClapId, _: ParamClearFlags) {}
}
