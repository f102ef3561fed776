//! Where and when CLAP lets a plugin call its host.

use std::cell::Cell;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::thread::{self, ThreadId};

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

/// An instance's state, and the first rule that it has broken. A panic cannot cross the plugin's
/// code, so the fault is kept until the instance is dropped.
pub(crate) struct Rules {
    main_thread: ThreadId,
    pub is_activating: AtomicBool,
    /// From the start of `activate` to the end of `deactivate`.
    pub is_active: AtomicBool,
    /// From the start of the editor's `create` to the end of its `destroy`.
    pub has_editor: AtomicBool,
    broken: OnceLock<&'static str>,
}

impl Rules {
    pub fn new() -> Self {
        Self {
            main_thread: thread::current().id(),
            is_activating: AtomicBool::new(false),
            is_active: AtomicBool::new(false),
            has_editor: AtomicBool::new(false),
            broken: OnceLock::new(),
        }
    }

    pub fn is_main_thread(&self) -> bool {
        !self.is_audio_thread() && thread::current().id() == self.main_thread
    }

    pub fn is_audio_thread(&self) -> bool {
        IS_AUDIO_THREAD.get()
    }

    pub fn require(&self, is_allowed: bool, fault: &'static str) {
        if !is_allowed {
            _ = self.broken.set(fault);
        }
    }

    pub fn require_editor(&self, fault: &'static str) {
        self.require(self.has_editor.load(SeqCst), fault);
    }

    pub fn assert_kept(&self) {
        if let Some(fault) = self.broken.get().filter(|_| !thread::panicking()) {
            panic!("the plugin broke a rule of CLAP: {fault}");
        }
    }
}
