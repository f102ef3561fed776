//! Both editors in a CLAP host on Windows. A machine with no graphics driver tests the fallback.
#![expect(unsafe_code, reason = "The host's window is made with Win32")]

use std::ptr::{null, null_mut};

use anyhow::{Result, ensure};
use windows_sys::Win32::UI::WindowsAndMessaging::{CreateWindowExW, GW_CHILD, GetWindow, WS_POPUP};
use windows_sys::w;

use crate::support::KINDS;

#[test]
fn the_host_gets_a_window_with_or_without_opengl() -> Result<()> {
    let (class, none) = (w!("STATIC"), null_mut());
    // SAFETY: The class's name is a constant, and every other pointer may be null. The window goes
    // with this thread.
    let frame = unsafe {
        CreateWindowExW(0, class, null(), WS_POPUP, 0, 0, 1200, 800, none, none, none, null())
    };
    ensure!(
        !frame.is_null(),
        "no window can be made here; Wine needs a display or its null driver"
    );
    // SAFETY: This takes any handle.
    let has_child = || !unsafe { GetWindow(frame, GW_CHILD) }.is_null();
    for kind in KINDS {
        let mut plugin = kind.start(&[])?;
        for scale in [None, Some(1.5)] {
            plugin.open_editor(frame as usize as u32, scale)?;
            assert!(has_child(), "{kind:?} has no window");
            assert!(!plugin.editor_was_lost(), "{kind:?} reported a failed attempt as a closing");
            plugin.close_editor()?;
            assert!(!has_child(), "{kind:?} left a window behind");
        }
    }
    Ok(())
}
