//! The one way from the window to the host.
//!
//! On X11 the window has a thread of its own, but VST3 takes edits only on the host's main thread,
//! and nice-plug takes sizes only there. Such calls wait here, in order, until the host comes for
//! them or closes the window. CLAP's edits go on at once, to a queue of nice-plug's.
//!
//! This only carries calls. What is shown and saved meanwhile is in the session's `pending`.

use std::collections::VecDeque;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use baseview::dpi::LogicalSize;
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::HostMainThreadCaller;
use nice_plug::prelude::PluginApi;

use super::Window;
use crate::Host;

/// nice-plug's queue for CLAP drops what comes after 2048 events. A value can take three.
const CLAP_ROOM: usize = 200;
/// A host that takes longer than this is taken never to come.
const LONGEST_ANSWER: Duration = Duration::from_millis(400);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Call {
    Begin(usize),
    Set(usize, f32),
    End(usize),
    Size(LogicalSize<f32>),
    /// Ardour takes the first size for the smallest. It takes another only from a view that says
    /// that it cannot be resized, and its window then stays as large as it is.
    LowerMinimum,
}

#[derive(Default)]
struct Queue {
    calls: VecDeque<Call>,
    /// When the host was first asked to come, unless it has come since.
    asked_at: Option<Instant>,
}

pub struct Outbox {
    editor: Window,
    context: GuiContext,
    /// The standalone programs have none.
    caller: Option<Mutex<Box<dyn HostMainThreadCaller>>>,
    main_thread: ThreadId,
    queue: Mutex<Queue>,
}

impl Outbox {
    /// Call on the host's main thread.
    pub fn new(
        editor: Window,
        context: GuiContext,
        caller: Option<Box<dyn HostMainThreadCaller>>,
    ) -> Arc<Self> {
        let (caller, main_thread) = (caller.map(Mutex::new), thread::current().id());
        Arc::new(Self { editor, context, caller, main_thread, queue: Mutex::default() })
    }

    pub fn has_host(&self) -> bool {
        self.caller.is_some()
    }

    pub fn send(&self, call: Call) {
        let is_edit = matches!(call, Call::Begin(_) | Call::Set(..) | Call::End(_));
        let may_go = self.context.plugin_api() != PluginApi::Vst3
            || thread::current().id() == self.main_thread;
        if is_edit && may_go {
            return self.make_edit(call);
        }
        let mut queue = self.queue();
        if matches!(call, Call::Size(_)) {
            queue.calls.retain(|call| !matches!(call, Call::Size(_)));
        }
        queue.calls.push_back(call);
        queue.asked_at.get_or_insert_with(Instant::now);
        drop(queue);
        self.wake_host();
    }

    pub fn wake_host(&self) {
        // Off X11 the host's thread comes at once, and may get here again.
        if let Some(Ok(mut caller)) = self.caller.as_ref().map(Mutex::try_lock)
            && !self.editor.shared.is_closing.load(Relaxed)
        {
            caller.call_main_thread();
        }
    }

    /// Makes the waiting edits, and gives the other calls to `resize`. For the main thread only.
    pub fn deliver(&self, mut resize: impl FnMut(Call)) {
        self.queue().asked_at = None;
        // The host may call back, so the lock is not held.
        for call in std::iter::from_fn(|| self.queue().calls.pop_front()) {
            match call {
                Call::Size(_) | Call::LowerMinimum => resize(call),
                _ => self.make_edit(call),
            }
        }
    }

    /// The size that a CLAP host has not come for. Qtractor never does.
    pub fn take_ignored_size(&self) -> Option<LogicalSize<f32>> {
        let mut queue = self.queue();
        let is_late = queue.asked_at?.elapsed() > LONGEST_ANSWER;
        let is_clap = self.context.plugin_api() == PluginApi::Clap;
        match queue.calls.pop_back_if(|_| is_late && is_clap)? {
            Call::Size(size) => Some(size),
            _ => None,
        }
    }

    fn make_edit(&self, call: Call) {
        let (session, setter) = (&self.editor.session, self.context.param_setter());
        match call {
            Call::Begin(index) => session.handles[index].begin(&setter),
            Call::Set(index, position) => {
                // nice-plug panics if it has a change to announce to an editor that it is closing.
                if self.editor.shared.is_closing.load(Relaxed) {
                    session.force(index, position);
                }
                session.handles[index].set(&setter, position);
            }
            Call::End(index) => session.handles[index].end(&setter),
            Call::Size(_) | Call::LowerMinimum => {}
        }
    }

    fn queue(&self) -> MutexGuard<'_, Queue> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The outbox as the screen and baseview hold it.
pub struct Sender(pub Arc<Outbox>);

impl Host for Sender {
    fn position(&self, index: usize) -> f32 {
        self.0.editor.session.position(index)
    }

    fn begin(&self, index: usize) {
        self.0.send(Call::Begin(index));
    }

    fn set(&self, index: usize, position: f32) {
        self.0.send(Call::Set(index, position));
    }

    fn end(&self, index: usize) {
        self.0.send(Call::End(index));
    }

    fn force(&self, index: usize, position: f32) {
        self.0.editor.session.force(index, position);
    }

    fn room(&self) -> usize {
        if self.0.context.plugin_api() == PluginApi::Clap { CLAP_ROOM } else { usize::MAX }
    }
}

impl baseview::host::HostMainThreadCaller for Sender {
    fn call_main_thread(&mut self) {
        self.0.wake_host();
    }
}
