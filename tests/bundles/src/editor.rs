//! Both editors in a CLAP host, on a virtual display.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use westfold_host::{Plugin, Score};
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{
    BUTTON_PRESS_EVENT, BUTTON_RELEASE_EVENT, ButtonPressEvent, ConnectionExt, CreateWindowAux,
    EventMask, ImageFormat, MOTION_NOTIFY_EVENT, WindowClass,
};
use x11rb::rust_connection::RustConnection;

use crate::support::KINDS;
use crate::support::alone::{is_alone, run_alone};

/// The theme's amber, as blue, green and red.
const AMBER: [u8; 3] = [0x3C, 0xA3, 0xFF];

/// A plugin finds its display in the environment, so `test` runs in a process of its own.
fn on_a_display(name: &str, test: fn(&Frame) -> Result<()>) -> Result<()> {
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
    let result = run_alone(&format!("editor::{name}"), ("DISPLAY", &display));
    drop(client);
    server.wait()?;
    result
}

fn wait_for(what: &str, mut is_there: impl FnMut() -> Result<bool>) -> Result<()> {
    let start = Instant::now();
    while !is_there()? {
        ensure!(start.elapsed() < Duration::from_secs(60), "{what} never came");
        thread::sleep(Duration::from_millis(50));
    }
    Ok(())
}

/// The host's window, as large as the screen.
struct Frame {
    server: RustConnection,
    id: u32,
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

    fn children(&self) -> Result<Vec<u32>> {
        Ok(self.server.query_tree(self.id)?.reply()?.children)
    }

    fn editor(&self) -> Result<u32> {
        self.children()?.pop().context("there is no editor")
    }

    fn size(&self) -> Result<[u32; 2]> {
        let shape = self.server.get_geometry(self.editor()?)?.reply()?;
        Ok([shape.width, shape.height].map(u32::from))
    }

    fn picture(&self) -> Result<Vec<u8>> {
        let [width, height] = self.size()?.map(|side| side as u16);
        let image = self.server.get_image(ImageFormat::Z_PIXMAP, self.id, 0, 0, width, height, !0);
        Ok(image?.reply()?.data)
    }

    fn open(&self, plugin: &mut Plugin, scale: Option<f64>) -> Result<()> {
        plugin.open_editor(self.id, scale)?;
        wait_for("a picture", || Ok(self.picture()?.chunks(4).any(|pixel| pixel[..3] == AMBER)))
    }

    fn click(&self, event_x: i16, event_y: i16) -> Result<()> {
        let event = self.editor()?;
        let place = ButtonPressEvent { event, event_x, event_y, detail: 1, ..Default::default() };
        for response_type in [MOTION_NOTIFY_EVENT, BUTTON_PRESS_EVENT, BUTTON_RELEASE_EVENT] {
            let message = ButtonPressEvent { response_type, ..place };
            self.server.send_event(false, event, EventMask::NO_EVENT, message)?.check()?;
        }
        Ok(())
    }

    /// Waits for the picture to come to rest, and then for `action` to change it.
    fn shows(&self, what: &str, mut action: impl FnMut() -> Result<()>) -> Result<()> {
        let mut before = Vec::new();
        wait_for("a still picture", || {
            thread::sleep(Duration::from_millis(400));
            Ok(std::mem::replace(&mut before, self.picture()?) == before)
        })?;
        action()?;
        wait_for(what, || Ok(self.picture()? != before))
    }
}

#[test]
fn a_still_editor_wakes_for_automation_a_session_and_sound() -> Result<()> {
    on_a_display("a_still_editor_wakes_for_automation_a_session_and_sound", |frame| {
        for kind in KINDS {
            let mut plugin = kind.start(&[])?;
            let session = plugin.save_state()?;
            frame.open(&mut plugin, None)?;
            frame.shows("automation", || plugin.set("Engine", "Serge"))?;
            frame.shows("the session", || plugin.load_state(&session))?;
            frame.shows("sound", || kind.perform(&mut plugin, &Score::new()).map(drop))?;
            plugin.close_editor()?;
            assert!(frame.children()?.is_empty(), "closing returned before the window had gone");
        }
        Ok(())
    })
}

#[test]
fn the_hosts_scale_and_the_zoom_last_to_the_next_opening() -> Result<()> {
    on_a_display("the_hosts_scale_and_the_zoom_last_to_the_next_opening", |frame| {
        for kind in KINDS {
            let mut plugin = kind.start(&[])?;
            let doubled = plugin.editor_size()?.map(|side| 2 * side);
            for scale in [Some(2.0), Some(2.0), None] {
                frame.open(&mut plugin, scale)?;
                assert_eq!([frame.size()?, plugin.editor_size()?], [doubled; 2]);
                plugin.close_editor()?;
            }

            // The product's name opens the menu, whose first item is 80 %.
            let small = doubled.map(|side| side * 4 / 5);
            frame.open(&mut plugin, Some(2.0))?;
            frame.shows("the menu", || frame.click(200, 50))?;
            frame.click(200, 120)?;
            wait_for("the request", || Ok(plugin.serve_editor() == Some(small)))?;
            assert_eq!(frame.size()?, small);
            plugin.close_editor()?;
            frame.open(&mut plugin, Some(2.0))?;
            assert_eq!([frame.size()?, plugin.editor_size()?], [small; 2]);
            plugin.close_editor()?;
        }
        Ok(())
    })
}
