//! The editor as a host sees it: a baseview window in which egui is painted with OpenGL.

mod graphics;
mod handle;
mod handler;
mod host_keys;
mod input;
mod keys;
mod notice;
mod outbox;
mod resizer;
mod scaling;
mod size_keeper;
mod system;

use std::cell::OnceCell;
use std::error::Error;
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use baseview::WindowSettings;
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize, Size};
use nice_plug::editor::{Editor, HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor};
use nice_plug::nice_error;
use nice_plug::prelude::AtomicF32;
use westfold_common::Session;
use westfold_common::feed::Receiver;
use westfold_common::preferences::Preferences;
use westfold_common::preset::Library;

use self::handle::{Handle, Opened};
use self::handler::Handler;
use self::host_keys::HostKeys;
use self::notice::Notice;
use self::outbox::{Outbox, Sender};
use self::resizer::Resizer;
use self::system::System;
use crate::Screen;
use crate::sizes::{SCALES, design_size, first_size};

const IS_X11: bool = cfg!(target_os = "linux");

/// Makes a new screen at every opening, so that closing frees everything, the feed included.
#[derive(Clone)]
pub struct Window {
    session: Arc<Session>,
    feed: Arc<Mutex<Receiver>>,
    shared: Arc<Shared>,
}

/// What the host's thread and the window's tell each other.
#[derive(Default)]
struct Shared {
    /// Pixels per point, as last seen, or zero before the first window.
    scale_factor: AtomicF32,
    /// The scale that the host last suggested, or zero. A new VST3 view is not always told again.
    host_scale: AtomicF32,
    /// The open window's size in points. A loaded state replaces the session's size, but not this.
    open_size: Mutex<Option<[u16; 2]>>,
    host_keys: Mutex<HostKeys>,
    /// A parameter or the session has changed since the last frame.
    has_changed: AtomicBool,
    is_hidden: AtomicBool,
    is_closing: AtomicBool,
    /// Set for a moment while Ardour is told the smallest size.
    claims_fixed_size: AtomicBool,
}

impl Shared {
    fn host_keys(&self) -> MutexGuard<'_, HostKeys> {
        self.host_keys.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn open_size(&self) -> MutexGuard<'_, Option<[u16; 2]>> {
        self.open_size.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Window {
    pub fn new(session: Arc<Session>, feed: Receiver) -> Self {
        Self { session, feed: Arc::new(Mutex::new(feed)), shared: Arc::default() }
    }

    fn logical_size(&self) -> LogicalSize<f32> {
        let product = self.session.product;
        let design = design_size(product);
        let points = |size: [u16; 2]| size.map(f32::from).into();
        let open_size = *self.shared.open_size();
        let known_size = open_size.or(self.session.view().size);
        let size = known_size.map(points).unwrap_or_else(|| {
            let chosen = Preferences::of(product).size().map(points);
            first_size(product, chosen, System::screen_size(self.scale_factor()))
        });
        let size = size.clamp(design * SCALES[0], design * SCALES[1]);
        LogicalSize::new(size.x, size.y)
    }

    /// The smallest and the largest size.
    fn limits(&self) -> [LogicalSize<f32>; 2] {
        SCALES
            .map(|scale| design_size(self.session.product) * scale)
            .map(|size| LogicalSize::new(size.x, size.y))
    }

    fn host_scale(&self) -> Option<f64> {
        Some(f64::from(self.shared.host_scale.load(Relaxed))).filter(|&scale| scale > 0.0)
    }

    /// A host asks for the size before there is a window, so the first scale is foreseen.
    fn scale_factor(&self) -> f64 {
        match self.shared.scale_factor.load(Relaxed) {
            0.0 => System::scale_factor(self.host_scale()),
            seen => seen.into(),
        }
    }

    /// A size to give baseview, whose own scale can be out of date on Windows.
    fn baseview_size(&self, size: LogicalSize<f32>) -> Size {
        if cfg!(windows) {
            size.to_physical::<u32>(self.scale_factor()).into()
        } else {
            size.into()
        }
    }

    /// Notes the open window's size, and returns it in whole points.
    fn remember(&self, size: LogicalSize<f64>) -> [u16; 2] {
        let size = [size.width, size.height].map(|side| side.round() as u16);
        *self.shared.open_size() = Some(size);
        self.save_open_size();
        size
    }

    /// An open window keeps its size when a state is loaded, so the session is told it again.
    fn save_open_size(&self) {
        let open_size = *self.shared.open_size();
        if open_size.is_some() {
            self.session.view().size = open_size;
        }
    }

    fn screen(&self, outbox: Arc<Outbox>) -> Screen {
        let (session, product) = (self.session.clone(), self.session.product);
        let library = Library::new(product, Library::default_folder(product));
        Screen::new(session, Box::new(Sender(outbox)), self.feed.clone(), library)
    }

    /// Makes the window that `opened` is to hold.
    fn open(
        &self,
        opened: &Opened,
        parent: Option<ParentWindowHandle>,
    ) -> Result<(), baseview::Error> {
        let (host_scale, [least, most]) = (self.host_scale(), self.limits());
        self.remember(self.logical_size().cast());
        let mut settings = WindowSettings::new()
            .with_title(self.session.product.name())
            .with_size(self.logical_size());
        // On Windows baseview would hold a child to the limits of its first scale.
        // `Handle::set_size` applies them instead.
        if !(cfg!(windows) && opened.resizer.outbox.has_host()) {
            settings = settings
                .with_min_size::<LogicalSize<f32>>(least)
                .with_max_size::<LogicalSize<f32>>(most);
        }
        if !IS_X11 {
            settings = settings.with_parent(parent.as_ref()).with_fallback_scale_factor(host_scale);
        }
        let window = self.create(settings, opened)?;
        let window = opened.window.get_or_init(|| window);
        opened.resizer.has_window.set(true);
        // On X11 baseview leaves the host's scale out of a first size. And a host that sees a
        // failed attempt come and go in its window can die of BadWindow, so it sees only the last.
        if IS_X11 {
            if let Some(scale) = host_scale {
                window.suggest_fallback_scale_factor(scale)?;
            }
            if let Some(parent) = &parent {
                window.set_parent(parent)?;
            }
        }
        Ok(())
    }

    /// Tries each kind of OpenGL in turn. With none, the window says what is wrong.
    fn create(
        &self,
        settings: WindowSettings,
        Opened { resizer, .. }: &Opened,
    ) -> Result<baseview::Window, baseview::Error> {
        let mut cause = String::new();
        for config in graphics::configs() {
            let (major, minor) = config.version;
            let (editor, outbox) = (self.clone(), resizer.outbox.clone());
            match baseview::Window::create_with_host(
                settings.clone().with_gl_config(config),
                move |window| Handler::new(window, editor, outbox),
                resizer.baseview_host(),
            ) {
                Ok(window) => return Ok(window),
                // On Windows baseview logs the cause itself, and its error may read "Success".
                Err(_) if cfg!(windows) => {}
                Err(error) => cause = error.to_string(),
            }
            nice_error!("The editor could not start OpenGL {major}.{minor}. {cause}");
        }
        let shared = self.shared.clone();
        let notice = move |window| Ok(Notice::new(window, shared, &cause));
        baseview::Window::create_with_host(settings, notice, resizer.baseview_host())
    }
}

impl Editor for Window {
    type Handle = Handle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        fallback_scale_factor: Option<f64>,
        context: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Self::Handle>, Box<dyn Error>> {
        if let Some(obstacle) = System::obstacle() {
            return Err(obstacle.into());
        }
        if let Some(scale) = fallback_scale_factor {
            self.shared.host_scale.store(scale as f32, Relaxed);
        }
        for flag in
            [&self.shared.is_hidden, &self.shared.is_closing, &self.shared.claims_fixed_size]
        {
            flag.store(false, Relaxed);
        }
        *self.shared.host_keys() = HostKeys::default();
        let (callbacks, caller) =
            host.map(|host| (host.callbacks, host.main_thread_caller)).unzip();
        let outbox = Outbox::new(self.clone(), context, caller);
        let opened = Opened {
            window: OnceCell::new(),
            resizer: Rc::new(Resizer::new(self.clone(), callbacks, outbox)),
            editor: self.clone(),
        };
        // Windows makes no child before its parent, which a CLAP host gives later. baseview could do
        // the waiting, but would then try only one kind of OpenGL.
        if !(cfg!(windows) && wait_for_parent) {
            self.open(&opened, parent)?;
        }
        Ok(SpawnedEditor { handle: Handle(self.clone()), window: opened })
    }

    fn size(&self) -> NativeSize<u32> {
        NativeSize::from_size(self.logical_size().into(), self.scale_factor())
    }

    fn resize_hint(&self) -> ResizeHint {
        if self.shared.claims_fixed_size.load(Relaxed) {
            return ResizeHint::non_resizable();
        }
        let [least, most] = self.limits();
        ResizeHint::resizable().with_min_max_logical_size(Some(least), Some(most))
    }
}
