//! A host's window on a virtual display, and a user's hands and eyes on it.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use westfold_host::{Edit, Plugin};
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{
    AtomEnum, BUTTON_PRESS_EVENT, BUTTON_RELEASE_EVENT, ButtonPressEvent, ConfigureWindowAux,
    ConnectionExt, CreateWindowAux, EventMask, ImageFormat, KEY_PRESS_EVENT, KEY_RELEASE_EVENT,
    KeyButMask, KeyPressEvent, MOTION_NOTIFY_EVENT, PropMode, WindowClass,
};
use x11rb::rust_connection::RustConnection;
use x11rb::wrapper::ConnectionExt as _;

use super::Kind;
use super::alone::{is_alone, run_alone};

/// The theme's amber, as blue, green and red.
const AMBER: [u8; 3] = [0x3C, 0xA3, 0xFF];

/// X11's codes for keys, by their names on a US keyboard.
#[derive(Clone, Copy)]
pub enum KeyCode {
    One = 10,
    Nine = 18,
    E = 26,
    Enter = 36,
    Ctrl = 37,
    Shift = 50,
}

/// A plugin finds its display in the environment, so `test` runs in a process of its own.
pub fn on_a_display(test: fn(&Frame) -> Result<()>) -> Result<()> {
    if is_alone() {
        return test(&Frame::new()?);
    }
    let mut server = Command::new("Xvfb")
        .args("-displayfd 1 -screen 0 2600x1800x24 -nolisten tcp -terminate".split(' '))
        .stdout(Stdio::piped())
        .spawn()
        .context("this test needs Xvfb")?;
    let mut number = String::new();
    BufReader::new(server.stdout.take().context("no pipe")?).read_line(&mut number)?;
    let display = format!(":{}", number.trim());
    // The server ends when its last client has gone.
    let client = RustConnection::connect(Some(&display))?;
    let result =
        run_alone(thread::current().name().context("the test has no name")?, ("DISPLAY", &display));
    drop(client);
    server.wait()?;
    result
}

pub fn wait_for(what: &str, mut is_there: impl FnMut() -> Result<bool>) -> Result<()> {
    let start = Instant::now();
    while !is_there()? {
        ensure!(start.elapsed() < Duration::from_secs(60), "{what} never came");
        thread::sleep(Duration::from_millis(50));
    }
    Ok(())
}

/// Waits for a gesture to end. `serve` does the host's work, and returns every edit so far. They
/// must be a begin, values and an end, all of one parameter. Returns its id and the values.
pub fn one_gesture(mut serve: impl FnMut() -> Result<Vec<Edit>>) -> Result<(u32, Vec<f64>)> {
    wait_for("the gesture's end", || Ok(serve()?.iter().any(|edit| matches!(edit, Edit::End(_)))))?;
    let edits = serve()?;
    let Edit::Begin(id) = edits[0] else { bail!("no gesture began: {edits:?}") };
    let values = Vec::from_iter(edits[1..].iter().map_while(|&edit| match edit {
        Edit::Value(of, value) if of == id => Some(value),
        _ => None,
    }));
    ensure!(edits[1 + values.len()..] == [Edit::End(id)], "not one gesture: {edits:?}");
    ensure!(values.is_sorted() && values.first() < values.last(), "not a rise: {values:?}");
    Ok((id, values))
}

/// The middle of the Fold Gain knob.
fn knob(kind: Kind) -> [i16; 2] {
    match kind {
        Kind::Instrument => [320, 414],
        Kind::Effect => [366, 448],
    }
}

/// The host's window, at first as large as the screen.
pub struct Frame {
    server: RustConnection,
    pub id: u32,
}

impl Frame {
    fn new() -> Result<Self> {
        let (server, screen) = RustConnection::connect(None)?;
        let (id, root) = (server.generate_id()?, server.setup().roots[screen].root);
        let (class, plain) =
            (WindowClass::INPUT_OUTPUT, CreateWindowAux::new().background_pixel(0));
        server.create_window(0, id, root, 0, 0, 2600, 1800, 0, class, 0, &plain)?;
        server.map_window(id)?.check()?;
        Ok(Self { server, id })
    }

    pub fn set_dpi(&self, dpi: u32) -> Result<()> {
        let (root, text) = (self.server.setup().roots[0].root, format!("Xft.dpi:\t{dpi}\n"));
        let (name, kind) = (AtomEnum::RESOURCE_MANAGER, AtomEnum::STRING);
        Ok(self
            .server
            .change_property8(PropMode::REPLACE, root, name, kind, text.as_bytes())?
            .check()?)
    }

    pub fn children(&self) -> Result<Vec<u32>> {
        Ok(self.server.query_tree(self.id)?.reply()?.children)
    }

    fn editor(&self) -> Result<u32> {
        self.children()?.pop().context("there is no editor")
    }

    pub fn size(&self) -> Result<[u32; 2]> {
        self.size_of(self.editor()?)
    }

    pub fn size_of(&self, window: u32) -> Result<[u32; 2]> {
        let shape = self.server.get_geometry(window)?.reply()?;
        Ok([shape.width, shape.height].map(u32::from))
    }

    pub fn resize(&self, [width, height]: [u32; 2]) -> Result<()> {
        let shape = ConfigureWindowAux::new().width(width).height(height);
        Ok(self.server.configure_window(self.id, &shape)?.check()?)
    }

    fn pixels(&self, [x, y]: [i16; 2], [width, height]: [u16; 2]) -> Result<Vec<u8>> {
        let image = self.server.get_image(ImageFormat::Z_PIXMAP, self.id, x, y, width, height, !0);
        Ok(image?.reply()?.data)
    }

    fn picture(&self) -> Result<Vec<u8>> {
        self.pixels([0, 0], self.size()?.map(|side| side as u16))
    }

    /// A picture of the number under the Fold Gain knob.
    pub fn readout(&self, kind: Kind) -> Result<Vec<u8>> {
        let [x, y] = knob(kind);
        self.pixels([x - 25, y + 52], [50, 14])
    }

    pub fn wait_until_drawn(&self) -> Result<()> {
        wait_for("a picture", || Ok(self.picture()?.chunks(4).any(|pixel| pixel[..3] == AMBER)))
    }

    pub fn open(&self, plugin: &mut Plugin, scale: Option<f64>) -> Result<()> {
        plugin.open_editor(self.id, scale)?;
        self.wait_until_drawn()
    }

    fn send(&self, response_type: u8, [event_x, event_y]: [i16; 2]) -> Result<()> {
        let event = self.editor()?;
        let message = ButtonPressEvent {
            response_type,
            event,
            event_x,
            event_y,
            detail: 1,
            ..Default::default()
        };
        Ok(self.server.send_event(false, event, EventMask::NO_EVENT, message)?.check()?)
    }

    pub fn press(&self, at: [i16; 2]) -> Result<()> {
        self.send(MOTION_NOTIFY_EVENT, at)?;
        self.send(BUTTON_PRESS_EVENT, at)
    }

    /// Lets go where the pointer is.
    pub fn release(&self) -> Result<()> {
        self.send(BUTTON_RELEASE_EVENT, [0, 0])
    }

    pub fn click(&self, x: i16, y: i16) -> Result<()> {
        self.press([x, y])?;
        self.release()
    }

    /// The event says that no modifier is held.
    fn send_key(&self, response_type: u8, key: KeyCode) -> Result<()> {
        let event = self.editor()?;
        let message = KeyPressEvent {
            response_type,
            event,
            detail: key as u8,
            state: KeyButMask::default(),
            ..Default::default()
        };
        Ok(self.server.send_event(false, event, EventMask::KEY_PRESS, message)?.check()?)
    }

    /// Presses a key whose release the editor never gets, as when a dialog takes the focus.
    pub fn press_without_release(&self, key: KeyCode) -> Result<()> {
        self.send_key(KEY_PRESS_EVENT, key)
    }

    pub fn type_key(&self, key: KeyCode) -> Result<()> {
        self.send_key(KEY_PRESS_EVENT, key)?;
        self.send_key(KEY_RELEASE_EVENT, key)
    }

    /// Gives the focus to the Fold Gain knob.
    pub fn click_knob(&self, kind: Kind) -> Result<()> {
        let [x, y] = knob(kind);
        self.click(x, y)
    }

    /// Drags Fold Gain up until its number has changed four times, and keeps hold of it. `serve`
    /// does the host's work meanwhile.
    pub fn turn_up(&self, kind: Kind, mut serve: impl FnMut() -> Result<()>) -> Result<()> {
        let [x, mut y] = knob(kind);
        self.press([x, y])?;
        for _ in 0..4 {
            let before = self.readout(kind)?;
            y -= 8;
            wait_for("the knob's answer", || {
                // A move in the same frame as the press is not part of the drag, so more follow.
                y -= 1;
                self.send(MOTION_NOTIFY_EVENT, [x, y])?;
                serve()?;
                Ok(self.readout(kind)? != before)
            })?;
        }
        Ok(())
    }

    /// Waits for the picture to come to rest, and then for `action` to change it.
    pub fn shows(&self, what: &str, mut action: impl FnMut() -> Result<()>) -> Result<()> {
        let mut before = Vec::new();
        wait_for("a still picture", || {
            thread::sleep(Duration::from_millis(400));
            Ok(std::mem::replace(&mut before, self.picture()?) == before)
        })?;
        action()?;
        wait_for(what, || Ok(self.picture()? != before))
    }
}
