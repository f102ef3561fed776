//! baseview takes every key message for its window out of the queue, so unused ones are posted anew.
#![expect(unsafe_code, reason = "Win32 is called with the window's handle")]

use std::cell::Cell;
use std::rc::Rc;

use baseview::dpi::{PhysicalPosition, PhysicalSize};
use baseview::{HandlerError, WindowContext};
use egui::{Vec2, vec2};
use keyboard_types::{Code, Key, KeyState, KeyboardEvent, NamedKey};
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use windows_sys::Win32::Foundation::{HWND, RECT};
use windows_sys::Win32::Graphics::Gdi::{
    DT_WORDBREAK, DrawTextW, FillRect, GetDC, GetMonitorInfoW, GetStockObject, HMONITOR,
    MONITOR_DEFAULTTOPRIMARY, MONITORINFO, MonitorFromWindow, ReleaseDC, WHITE_BRUSH,
};
use windows_sys::Win32::UI::HiDpi::{GetDpiForMonitor, GetDpiForWindow, MDT_EFFECTIVE_DPI};
use windows_sys::Win32::UI::Input::KeyboardAndMouse as vk;
use windows_sys::Win32::UI::WindowsAndMessaging::{
    GA_ROOT, GetAncestor, GetClientRect, GetForegroundWindow, GetParent, IsIconic, IsWindowVisible,
    PostMessageW, USER_DEFAULT_SCREEN_DPI, WM_KEYDOWN, WM_KEYUP, WM_SYSKEYDOWN, WM_SYSKEYUP,
};

use crate::window::keys::Listener;

pub struct System {
    window: HWND,
}

impl System {
    pub fn new(window: &WindowContext, _: Rc<Cell<Listener>>) -> Result<Self, HandlerError> {
        let Ok(RawWindowHandle::Win32(handle)) =
            window.window_handle().map(|handle| handle.as_raw())
        else {
            return Err(std::io::Error::other("the window has no handle").into());
        };
        Ok(Self { window: handle.hwnd.get() as HWND })
    }

    pub fn obstacle() -> Option<&'static str> {
        None
    }

    pub fn unreported_pointer(&self) -> Option<PhysicalPosition<f64>> {
        None
    }

    /// nice-plug forgets a scale that a VST3 host gives before the opening, so the monitor is asked.
    /// The window may turn out to have another, and the host is then asked for a new size.
    pub fn scale_factor(host_scale: Option<f64>) -> f64 {
        host_scale.or_else(|| monitor_scale(active_monitor())).unwrap_or(1.0)
    }

    /// A window on the monitor will have the monitor's scale, so `scale` is only a fallback.
    pub fn screen_size(scale: f64) -> Option<Vec2> {
        let monitor = active_monitor();
        let scale = monitor_scale(monitor).unwrap_or(scale);
        let mut about =
            MONITORINFO { cbSize: size_of::<MONITORINFO>() as u32, ..Default::default() };
        // SAFETY: This takes any handle, and `about` gives its own size.
        let is_known = unsafe { GetMonitorInfoW(monitor, &mut about) != 0 };
        let RECT { left, top, right, bottom } = about.rcMonitor;
        is_known.then(|| vec2((right - left) as f32, (bottom - top) as f32) / scale as f32)
    }

    /// A child window gets `WM_DPICHANGED_AFTERPARENT`, which baseview ignores.
    pub fn unreported_scale(&self) -> Option<f64> {
        // SAFETY: This takes any handle.
        scale_of_dpi(unsafe { GetDpiForWindow(self.window) })
    }

    /// baseview captures the mouse while a button is down, and says nothing if the capture is lost.
    /// A loss of focus is no sign of that, since a host may take the focus during a drag.
    pub fn may_get_release(&self) -> bool {
        // SAFETY: This takes nothing, and the handle is only compared.
        unsafe { vk::GetCapture() == self.window }
    }

    pub fn resize_parent(&self, _: PhysicalSize<u32>) {}

    pub fn is_visible(&self) -> bool {
        // SAFETY: These take any handle.
        unsafe {
            IsWindowVisible(self.window) != 0 && IsIconic(GetAncestor(self.window, GA_ROOT)) == 0
        }
    }

    pub fn has_focus(&self, window: &WindowContext) -> bool {
        window.has_focus()
    }

    pub fn offer_key(
        &self,
        event: &KeyboardEvent,
        uses: impl FnOnce(&KeyboardEvent) -> bool,
    ) -> bool {
        let is_used = uses(event);
        if !is_used {
            self.send_to_host(event);
        }
        is_used
    }

    fn send_to_host(&self, event: &KeyboardEvent) {
        let Some((key, is_extended)) = virtual_key(event) else { return };
        let is_up = event.state == KeyState::Up;
        let has_alt = event.modifiers.alt() && !event.modifiers.ctrl();
        let message = match (has_alt, is_up) {
            // Windows has already acted on this one.
            (true, _) if key == vk::VK_F4 => return,
            (true, false) => WM_SYSKEYDOWN,
            (true, true) => WM_SYSKEYUP,
            (false, false) => WM_KEYDOWN,
            (false, true) => WM_KEYUP,
        };
        // SAFETY: These take any handle and any number, and the message holds no pointer.
        unsafe {
            let scan_code = vk::MapVirtualKeyW(u32::from(key), vk::MAPVK_VK_TO_VSC);
            let details = 1
                | (scan_code << 16)
                | (u32::from(is_extended) << 24)
                | (u32::from(has_alt) << 29)
                | (u32::from(is_up || event.repeat) << 30)
                | (u32::from(is_up) << 31);
            let parent = GetParent(self.window);
            if !parent.is_null() {
                PostMessageW(parent, message, usize::from(key), details as isize);
            }
        }
    }

    pub fn write(&self, lines: &[String]) {
        let text: Vec<u16> = lines.join("\n\n").encode_utf16().collect();
        let mut rect = RECT { left: 0, top: 0, right: 0, bottom: 0 };
        // SAFETY: The text and the rectangle outlive the calls, and the device is given back.
        unsafe {
            let device = GetDC(self.window);
            GetClientRect(self.window, &mut rect);
            FillRect(device, &rect, GetStockObject(WHITE_BRUSH));
            (rect.left, rect.top) = (32, 32);
            DrawTextW(device, text.as_ptr(), text.len() as i32, &mut rect, DT_WORDBREAK);
            ReleaseDC(self.window, device);
        }
    }
}

/// The monitor that the user is working on.
fn active_monitor() -> HMONITOR {
    // SAFETY: This takes any handle, or none.
    unsafe { MonitorFromWindow(GetForegroundWindow(), MONITOR_DEFAULTTOPRIMARY) }
}

/// It is 1 in a host that is not DPI-aware, whose windows the system stretches.
fn monitor_scale(monitor: HMONITOR) -> Option<f64> {
    let mut horizontal_dpi = 0;
    let mut vertical_dpi = 0;
    // SAFETY: This takes any handle, and both numbers outlive the call.
    unsafe { GetDpiForMonitor(monitor, MDT_EFFECTIVE_DPI, &mut horizontal_dpi, &mut vertical_dpi) };
    scale_of_dpi(horizontal_dpi)
}

/// A call that fails leaves a DPI of zero.
fn scale_of_dpi(dpi: u32) -> Option<f64> {
    (dpi > 0).then(|| f64::from(dpi) / f64::from(USER_DEFAULT_SCREEN_DPI))
}

/// Windows' number for a key, and whether it is one of the extended keys.
fn virtual_key(event: &KeyboardEvent) -> Option<(u16, bool)> {
    let numbered = |name: String, prefix: &str| name.strip_prefix(prefix)?.parse::<u16>().ok();
    Some(match &event.key {
        Key::Character(text) => match event.code {
            Code::NumpadAdd => (vk::VK_ADD, false),
            Code::NumpadSubtract => (vk::VK_SUBTRACT, false),
            Code::NumpadMultiply => (vk::VK_MULTIPLY, false),
            Code::NumpadDivide => (vk::VK_DIVIDE, true),
            Code::NumpadDecimal => (vk::VK_DECIMAL, false),
            code => match numbered(code.to_string(), "Numpad") {
                Some(digit) => (vk::VK_NUMPAD0 + digit, false),
                None => {
                    // SAFETY: This takes any character.
                    let found = unsafe { vk::VkKeyScanW(text.encode_utf16().next()?) };
                    (u16::try_from(found).ok()? & 0xFF, false)
                }
            },
        },
        Key::Named(name) => match name {
            NamedKey::Enter => (vk::VK_RETURN, event.code == Code::NumpadEnter),
            NamedKey::Escape => (vk::VK_ESCAPE, false),
            NamedKey::Tab => (vk::VK_TAB, false),
            NamedKey::Backspace => (vk::VK_BACK, false),
            NamedKey::Shift => (vk::VK_SHIFT, false),
            NamedKey::Control => (vk::VK_CONTROL, false),
            NamedKey::Insert => (vk::VK_INSERT, true),
            NamedKey::Delete => (vk::VK_DELETE, true),
            NamedKey::Home => (vk::VK_HOME, true),
            NamedKey::End => (vk::VK_END, true),
            NamedKey::PageUp => (vk::VK_PRIOR, true),
            NamedKey::PageDown => (vk::VK_NEXT, true),
            NamedKey::ArrowLeft => (vk::VK_LEFT, true),
            NamedKey::ArrowRight => (vk::VK_RIGHT, true),
            NamedKey::ArrowUp => (vk::VK_UP, true),
            NamedKey::ArrowDown => (vk::VK_DOWN, true),
            NamedKey::MediaPlayPause => (vk::VK_MEDIA_PLAY_PAUSE, true),
            NamedKey::MediaStop => (vk::VK_MEDIA_STOP, true),
            _ => (vk::VK_F1 - 1 + numbered(name.to_string(), "F")?, false),
        },
    })
}
