//! Asks the host for a new size.
//!
//! On X11 baseview resizes its own window and then reports every size that it sees. Ardour does not
//! let a child resize itself, and JUCE hosts send each report back as a new size, without end. So
//! there the host is asked first, and only for sizes that the user has chosen.

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, PoisonError};

use baseview::dpi::LogicalSize;
use baseview::{HandlerError, WindowContext, WindowSize};
use nice_plug::editor::{HostCallbacks, HostMainThreadCaller, HostMethods};
use nice_plug::nice_error;

use super::{IS_X11, Shared, Window};

#[derive(Clone, Copy)]
enum Request {
    Size(LogicalSize<f32>),
    /// Ardour takes the first size for the smallest. It takes another only from a view that says
    /// that it cannot be resized, and its window then stays as large as it is.
    LowerMinimum,
}

/// The window thread's end.
#[derive(Clone)]
pub struct Requests {
    latest: Arc<Mutex<Option<Request>>>,
    caller: Option<Arc<Mutex<Box<dyn HostMainThreadCaller>>>>,
    shared: Arc<Shared>,
}

impl Requests {
    pub fn resize(&self, window: &WindowContext, size: LogicalSize<f32>) {
        if IS_X11 && self.caller.is_some() {
            self.send(Request::Size(size));
        } else if let Err(error) = window.resize(size) {
            nice_error!("The editor could not be resized: {error}");
        }
    }

    /// Call once, when the window has come on the screen.
    pub fn allow_shrinking(&self) {
        let program = std::env::current_exe().unwrap_or_default();
        let name = program.file_name().unwrap_or_default().to_string_lossy();
        if IS_X11 && name.starts_with("ardour") {
            self.send(Request::LowerMinimum);
        }
    }

    fn send(&self, request: Request) {
        *self.latest.lock().unwrap_or_else(PoisonError::into_inner) = Some(request);
        self.wake_host();
    }

    fn wake_host(&self) {
        if let Some(caller) = &self.caller
            && !self.shared.is_closing.load(Relaxed)
        {
            caller.lock().unwrap_or_else(PoisonError::into_inner).call_main_thread();
        }
    }
}

impl baseview::host::HostMainThreadCaller for Requests {
    fn call_main_thread(&mut self) {
        self.wake_host();
    }
}

/// The main thread's end.
pub struct Resizer {
    editor: Window,
    callbacks: Option<RefCell<Box<dyn HostCallbacks>>>,
    requests: Requests,
    /// On Windows a failed attempt at a window is reported as a closed one. A CLAP host would
    /// then destroy the editor, so it hears of a closing only once this is set.
    pub has_window: Cell<bool>,
}

impl Resizer {
    pub fn new(editor: Window, host: Option<HostMethods>) -> Self {
        let (callbacks, caller) = host
            .map(|host| {
                (RefCell::new(host.callbacks), Arc::new(Mutex::new(host.main_thread_caller)))
            })
            .unzip();
        let requests = Requests { latest: Arc::default(), caller, shared: editor.shared.clone() };
        Self { editor, callbacks, requests, has_window: Cell::new(false) }
    }

    pub fn requests(&self) -> Requests {
        self.requests.clone()
    }

    pub fn baseview_host(self: &Rc<Self>) -> Option<baseview::host::Host> {
        self.callbacks.is_some().then(|| {
            baseview::host::Host::new()
                .with_callbacks(Reports(self.clone()))
                .with_main_thread(self.requests())
        })
    }

    /// Passes on the latest request.
    pub fn serve(&self, window: &baseview::Window) {
        let (claims_fixed_size, scale) =
            (&self.editor.shared.claims_fixed_size, self.editor.scale_factor());
        claims_fixed_size.store(false, Relaxed);
        let request = self.requests.latest.lock().unwrap_or_else(PoisonError::into_inner).take();
        let result = match request {
            None => Ok(()),
            Some(Request::Size(size)) => self
                .ask(WindowSize::from_logical(size.cast(), scale))
                // A CLAP host that agrees need not set the size.
                .and_then(|()| Ok(window.resize(size)?)),
            Some(Request::LowerMinimum) => {
                claims_fixed_size.store(true, Relaxed);
                let result =
                    self.ask(WindowSize::from_logical(self.editor.limits()[0].cast(), scale));
                // This call is queued behind the request, and ends the claim.
                self.requests.wake_host();
                result
            }
        };
        if let Err(error) = result {
            nice_error!("The editor could not be resized: {error}");
        }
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
