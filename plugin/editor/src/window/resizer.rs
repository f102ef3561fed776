//! Asks the host for a new size.
//!
//! On X11 baseview resizes its own window and then reports every size that it sees. Ardour does not
//! let a child resize itself, and JUCE hosts send each report back as a new size, without end. So
//! there the host is asked first, and only for sizes that the user has chosen.

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use baseview::{HandlerError, WindowSize};
use nice_plug::editor::HostCallbacks;
use nice_plug::nice_error;

use super::outbox::{Call, Outbox, Sender};
use super::{IS_X11, Window};

/// It stays on the host's main thread.
pub struct Resizer {
    editor: Window,
    callbacks: Option<RefCell<Box<dyn HostCallbacks>>>,
    pub outbox: Arc<Outbox>,
    /// On Windows a failed attempt at a window is reported as a closed one. A CLAP host would
    /// then destroy the editor, so it hears of a closing only once this is set.
    pub has_window: Cell<bool>,
}

impl Resizer {
    pub fn new(
        editor: Window,
        callbacks: Option<Box<dyn HostCallbacks>>,
        outbox: Arc<Outbox>,
    ) -> Self {
        Self {
            editor,
            callbacks: callbacks.map(RefCell::new),
            outbox,
            has_window: Cell::new(false),
        }
    }

    pub fn baseview_host(self: &Rc<Self>) -> Option<baseview::host::Host> {
        self.callbacks.is_some().then(|| {
            baseview::host::Host::new()
                .with_callbacks(Reports(self.clone()))
                .with_main_thread(Sender(self.outbox.clone()))
        })
    }

    /// Passes on all that waits in the outbox.
    pub fn serve(&self, window: &baseview::Window) {
        let claims_fixed_size = &self.editor.shared.claims_fixed_size;
        let ask = |size| self.ask(WindowSize::from_logical(size, self.editor.scale_factor()));
        claims_fixed_size.store(false, Relaxed);
        self.outbox.deliver(|call| {
            let result = if let Call::Size(size) = call {
                // A CLAP host that agrees need not set the size.
                ask(size.cast()).and_then(|()| Ok(window.resize(self.editor.baseview_size(size))?))
            } else {
                claims_fixed_size.store(true, Relaxed);
                let result = ask(self.editor.limits()[0].cast());
                // This call is queued behind the request, and ends the claim.
                self.outbox.wake_host();
                result
            };
            if let Err(error) = result {
                nice_error!("The editor could not be resized: {error}");
            }
        });
    }

    fn ask(&self, size: WindowSize) -> Result<(), HandlerError> {
        let Some(callbacks) = &self.callbacks else { return Ok(()) };
        let result =
            callbacks.try_borrow_mut()?.request_resize(size.physical.into(), size.scale_factor);
        result.map_err(HandlerError::from_boxed)
    }
}

/// What baseview has to tell the host.
struct Reports(Rc<Resizer>);

impl baseview::host::HostCallbacks for Reports {
    fn request_resize(&mut self, size: WindowSize) -> Result<(), HandlerError> {
        if IS_X11 { Ok(()) } else { self.0.ask(size) }
    }

    fn destroyed(&mut self) {
        if self.0.has_window.get()
            && let Some(Ok(mut callbacks)) = self.0.callbacks.as_ref().map(RefCell::try_borrow_mut)
        {
            callbacks.destroyed();
        }
    }
}
