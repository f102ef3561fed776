//! The editor as a host sees it.

use std::error::Error;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};

use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug::editor::{Editor, HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor};
use nice_plug::prelude::AtomicF32;
use nice_plug_egui::baseview::{HandlerError, WindowSize};
use nice_plug_egui::{
    EguiEditorHandle, EguiEditorState, EguiNiceSettings, Frame, KeyCapture, NiceEguiApp,
    RepaintNotifier, create_egui_editor,
};
use westfold_common::Session;
use westfold_common::feed::Receiver;
use westfold_common::preset::Library;

use crate::screen::SCALES;
use crate::{Host, Screen, design_size, theme};

/// Makes a new egui editor at every opening. That is the only way to give one the size that a
/// session has saved, and it frees everything, the feed included, when the window closes.
#[derive(Clone)]
pub struct Window {
    session: Arc<Session>,
    feed: Arc<Mutex<Receiver>>,
    /// Pixels per point, as last seen.
    scale_factor: Arc<AtomicF32>,
}

impl Window {
    pub fn new(session: Arc<Session>, feed: Receiver) -> Self {
        Self {
            session,
            feed: Arc::new(Mutex::new(feed)),
            scale_factor: Arc::new(AtomicF32::new(1.0)),
        }
    }

    fn logical_size(&self) -> LogicalSize<f32> {
        let design = design_size(self.session.product);
        let saved = self.session.view().size.map_or(design, |size| size.map(f32::from).into());
        let size = saved.clamp(design * SCALES[0], design * SCALES[1]);
        LogicalSize::new(size.x, size.y)
    }
}

impl Editor for Window {
    type Handle = EguiEditorHandle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        fallback_scale_factor: Option<f64>,
        context: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Self::Handle>, Box<dyn Error>> {
        let (session, product) = (self.session.clone(), self.session.product);
        let parameters =
            Box::new(Parameters { session: session.clone(), context: context.clone() });
        let library = Library::new(product, Library::default_folder(product));
        let app = App {
            screen: Screen::new(session, parameters, self.feed.clone(), library),
            window: self.clone(),
        };
        let settings =
            EguiNiceSettings::new().with_tile(product.name()).with_resize_hint(self.resize_hint());
        let state = EguiEditorState::from_size(self.logical_size(), 1.0);
        let editor = create_egui_editor(state, RepaintNotifier::new(), settings, app)
            .ok_or("egui has no editor")?;
        editor.spawn(parent, wait_for_parent, fallback_scale_factor, context, host)
    }

    fn size(&self) -> NativeSize<u32> {
        NativeSize::from_size(
            self.logical_size().into(),
            f64::from(self.scale_factor.load(Relaxed)),
        )
    }

    fn resize_hint(&self) -> ResizeHint {
        let [least, most] = SCALES
            .map(|scale| design_size(self.session.product) * scale)
            .map(|size| Some(LogicalSize::new(size.x, size.y)));
        ResizeHint::resizable().with_min_max_logical_size(least, most)
    }
}

struct App {
    screen: Screen,
    window: Window,
}

impl NiceEguiApp for App {
    fn build(
        &mut self,
        context: egui::Context,
        _: GuiContext,
        frame: &mut Frame,
    ) -> Result<(), HandlerError> {
        theme::install(&context);
        self.window.scale_factor.store(frame.baseview_window().size().scale_factor as f32, Relaxed);
        Ok(())
    }

    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut Frame) {
        self.screen.show(ui);
        // Leave the host its keys, the space bar above all, unless a control has the focus.
        let has_focus = ui.memory(|memory| memory.focused().is_some());
        frame.set_key_capture(if has_focus {
            KeyCapture::CaptureAll
        } else {
            KeyCapture::IgnoreAll
        });
    }

    fn resized(&mut self, size: WindowSize) {
        self.window.scale_factor.store(size.scale_factor as f32, Relaxed);
        self.window.session.view().size =
            Some([size.logical.width, size.logical.height].map(|points| points.round() as u16));
    }
}

struct Parameters {
    session: Arc<Session>,
    context: GuiContext,
}

impl Host for Parameters {
    fn position(&self, index: usize) -> f32 {
        self.session.handles[index].position()
    }

    fn begin(&self, index: usize) {
        self.session.handles[index].begin(&self.context.param_setter());
    }

    fn set(&self, index: usize, position: f32) {
        self.session.handles[index].set(&self.context.param_setter(), position);
    }

    fn end(&self, index: usize) {
        self.session.handles[index].end(&self.context.param_setter());
    }
}
