//! Chooses the display server, on systems that may have two.

/// winit gets no dropped files from Wayland, so XWayland is used where there is one.
#[cfg(all(unix, not(target_vendor = "apple")))]
pub fn choose<T>(builder: &mut eframe::EventLoopBuilder<T>) {
    use winit::platform::x11::EventLoopBuilderExtX11 as _;
    if std::env::var_os("DISPLAY").is_some_and(|display| !display.is_empty()) {
        builder.with_x11();
    }
}

#[cfg(not(all(unix, not(target_vendor = "apple"))))]
pub fn choose<T>(_: &mut eframe::EventLoopBuilder<T>) {}
