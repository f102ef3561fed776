//! The editor in a headless window, with a host that writes down what it is told.

use std::sync::{Arc, Mutex};

use egui::{Event, Modifiers, PointerButton, Pos2, Vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use tempfile::TempDir;
use westfold_common::feed::{self, Sender};
use westfold_common::preset::Library;
use westfold_common::{Product, Session};
use westfold_dsp::{ModRoute, ModSource, ModTarget, Settings};
use westfold_editor::{Host, Screen, design_size, install_theme};

#[derive(Default)]
pub struct Log {
    pub positions: Vec<f32>,
    /// `b`, `s` or `e` for each begin, set and end, with the parameter.
    pub calls: Vec<(char, usize)>,
    /// Like a host that is not processing, and keeps reading the old value.
    pub is_idle: bool,
    /// How many values may wait for an idle host, if there is a limit.
    pub room: Option<usize>,
}

struct Recorder(Arc<Mutex<Log>>);

impl Host for Recorder {
    fn position(&self, index: usize) -> f32 {
        self.0.lock().unwrap().positions[index]
    }

    fn begin(&self, index: usize) {
        self.0.lock().unwrap().calls.push(('b', index));
    }

    fn set(&self, index: usize, position: f32) {
        let mut log = self.0.lock().unwrap();
        log.calls.push(('s', index));
        if !log.is_idle {
            log.positions[index] = position;
        }
    }

    fn end(&self, index: usize) {
        self.0.lock().unwrap().calls.push(('e', index));
    }

    fn force(&self, index: usize, position: f32) {
        self.0.lock().unwrap().positions[index] = position;
    }

    fn room(&self) -> usize {
        self.0.lock().unwrap().room.unwrap_or(usize::MAX)
    }
}

pub struct Rig {
    pub product: Product,
    pub session: Arc<Session>,
    pub harness: Harness<'static, Screen>,
    pub log: Arc<Mutex<Log>>,
    pub feed: Sender,
    pub folder: TempDir,
}

impl Rig {
    pub fn new(product: Product) -> Self {
        Self::scaled(product, 1.0)
    }

    pub fn scaled(product: Product, scale: f32) -> Self {
        let positions =
            product.parameters().iter().map(|p| p.position(&product.defaults()) as f32).collect();
        let log = Arc::new(Mutex::new(Log { positions, ..Log::default() }));
        Self::open(Session::new(product), log, scale)
    }

    /// Closes the window, and opens another on the same session.
    pub fn reopened(self) -> Self {
        drop(self.harness);
        Self::open(self.session, self.log, 1.0)
    }

    fn open(session: Arc<Session>, log: Arc<Mutex<Log>>, scale: f32) -> Self {
        let product = session.product;
        let ((feed, receiver), folder) = (feed::channel(), TempDir::new().unwrap());
        let library = Library::new(product, Some(folder.path().to_owned()));
        session.tuner().folder = Some(folder.path().to_owned());
        let screen = Screen::new(
            session.clone(),
            Box::new(Recorder(log.clone())),
            Arc::new(Mutex::new(receiver)),
            library,
        );
        let harness = Harness::builder()
            .with_size(design_size(product) * scale)
            .with_step_dt(0.02)
            .with_context_setup(install_theme)
            .build_ui_state(|ui, screen: &mut Screen| screen.show(ui), screen);
        Self { product, session, harness, log, feed, folder }
    }

    pub fn settle(&mut self) {
        self.harness.run_steps(3);
    }

    /// Runs for this many frames of 20 ms, with or without a plugin that processes.
    pub fn run(&mut self, frames: usize, is_processing: bool) {
        // A click has stopped the clock by setting it.
        self.harness.input_mut().time = None;
        for _ in 0..frames {
            if is_processing {
                self.feed.send(&[], &[&mut [0.0; 64]], feed::Status::default());
            }
            self.harness.step();
        }
    }

    /// Runs until the window has read the disk, and shows these words.
    pub fn wait_for(&mut self, words: &str) {
        for _ in 0..5000 {
            self.harness.step();
            if self.harness.query_all_by_label_contains(words).next().is_some() {
                return self.settle();
            }
            std::thread::sleep(std::time::Duration::from_millis(2));
        }
        panic!("{words} never appeared");
    }

    pub fn settings(&self) -> Settings {
        let mut settings = self.product.defaults();
        for (parameter, &position) in
            self.product.parameters().iter().zip(&self.log.lock().unwrap().positions)
        {
            parameter.set_position(&mut settings, position.into());
        }
        settings
    }

    /// As the host would.
    pub fn set_route(&mut self, slot: usize, route: ModRoute) {
        let mut settings = self.settings();
        settings.set_mod_route(self.product.plugin(), slot, route);
        let positions = self.product.parameters().iter().map(|it| it.position(&settings) as f32);
        self.log.lock().unwrap().positions = positions.collect();
        self.settle();
    }

    pub fn use_every_route(&mut self) {
        for slot in 0..Settings::ROUTES {
            self.set_route(slot, ModRoute::new(ModSource::Lfo, ModTarget::DcOffset, 10.0));
        }
    }

    /// The labels of the sources' tabs.
    pub fn tabs(&self) -> [&'static str; 3] {
        match self.product {
            Product::Instrument => ["Envelope tab", "LFO tab", "LFO 2 tab"],
            Product::Effect => ["Follower tab", "LFO tab", "LFO 2 tab"],
        }
    }

    pub fn has(&self, label: &str) -> bool {
        self.harness.query_by_label(label).is_some()
    }

    /// Opens tabs until the control is there.
    pub fn reveal(&mut self, label: &str) {
        for tab in self.tabs() {
            if !self.has(label) {
                self.click(tab);
            }
        }
    }

    /// The calls for a parameter since the last look, with runs of sets shortened to one.
    pub fn gestures(&self, id: &str) -> String {
        let (index, calls) =
            (self.product.index_of(id).unwrap(), &mut self.log.lock().unwrap().calls);
        let mut own: Vec<_> =
            calls.extract_if(.., |call| call.1 == index).map(|call| call.0).collect();
        own.dedup_by(|a, b| *a == 's' && *b == 's');
        own.into_iter().collect()
    }

    pub fn centre(&self, label: &str) -> Pos2 {
        self.harness.get_by_label(label).rect().center()
    }

    pub fn shown(&self, label: &str) -> String {
        self.harness.get_by_label(label).value().unwrap()
    }

    pub fn click(&mut self, label: &str) {
        self.click_at(self.centre(label), 1);
    }

    pub fn click_at(&mut self, pos: Pos2, times: usize) {
        // Long enough after the click before that the two are not a double click.
        self.harness.input_mut().time = Some(self.harness.ctx.time() + 1.0);
        self.harness.hover_at(pos);
        for pressed in [true, false].repeat(times) {
            self.harness.event(Event::PointerButton {
                pos,
                button: PointerButton::Primary,
                pressed,
                modifiers: Modifiers::NONE,
            });
        }
        self.settle();
    }

    /// Leaves the button down.
    pub fn pull(&mut self, label: &str, by: Vec2, modifiers: Modifiers) -> Pos2 {
        let from = self.centre(label);
        self.harness.hover_at(from);
        self.harness.drag_at(from);
        for quarter in 1..=4_u8 {
            self.harness.event_modifiers(
                Event::PointerMoved(from + by * f32::from(quarter) / 4.0),
                modifiers,
            );
        }
        self.settle();
        from + by
    }

    pub fn drag(&mut self, label: &str, by: Vec2, modifiers: Modifiers) {
        let end = self.pull(label, by, modifiers);
        self.harness.drop_at(end);
        self.settle();
    }

    /// Turns the wheel up by `notches`, one at a time, over a control.
    pub fn wheel(&mut self, label: &str, notches: usize) {
        self.harness.hover_at(self.centre(label));
        for _ in 0..notches {
            self.harness.event(Event::MouseWheel {
                unit: egui::MouseWheelUnit::Line,
                delta: Vec2::new(0.0, 1.0),
                phase: egui::TouchPhase::Move,
                source: egui::MouseWheelSource::Wheel,
                modifiers: Modifiers::NONE,
            });
            self.settle();
        }
    }

    pub fn press(&mut self, key: egui::Key) {
        self.harness.key_press(key);
        self.settle();
    }

    pub fn write(&mut self, text: &str) {
        self.harness.event(Event::Text(text.to_owned()));
        self.settle();
    }
}
