//! The colors of the dark and the light theme, named by their use.

use egui::Color32;

const fn rgb(hex: u32) -> Color32 {
    Color32::from_rgb((hex >> 16) as u8, (hex >> 8) as u8, hex as u8)
}

/// One theme's colors.
pub struct Palette {
    pub dark: bool,
    /// Menu bar, tab bars and the gaps between panels.
    pub chrome: Color32,
    pub panel: Color32,
    pub popup: Color32,
    pub canvas: Color32,
    pub grid: Color32,
    pub node: Color32,
    /// The background of an input field.
    pub field: Color32,
    /// The filled part of a slider.
    pub slider: Color32,
    pub button: Color32,
    pub hover: Color32,
    pub selected: Color32,
    pub outline: Color32,
    pub shadow: Color32,
    pub bright: Color32,
    pub text: Color32,
    pub weak: Color32,
    pub accent: Color32,
    pub on_accent: Color32,
    pub warning: Color32,
    pub error: Color32,
    /// Hues that stay apart on the canvas and on panels: sockets, rates and code use them.
    pub grey: Color32,
    pub blue: Color32,
    pub teal: Color32,
    pub green: Color32,
    pub yellow: Color32,
    pub orange: Color32,
    pub pink: Color32,
    pub violet: Color32,
}

impl Palette {
    pub const DARK: Self = Self {
        dark: true,
        chrome: rgb(0x111317),
        panel: rgb(0x1e2127),
        popup: rgb(0x252931),
        canvas: rgb(0x16181d),
        grid: rgb(0x2b2f38),
        node: rgb(0x292d36),
        field: rgb(0x15171c),
        slider: rgb(0x344d78),
        button: rgb(0x313641),
        hover: rgb(0x3b414e),
        selected: rgb(0x2f4a78),
        outline: rgb(0x363b46),
        shadow: Color32::from_black_alpha(110),
        bright: rgb(0xf5f7fa),
        text: rgb(0xd0d5de),
        weak: rgb(0x939bab),
        accent: rgb(0x6ea8ff),
        on_accent: rgb(0x0c1526),
        warning: rgb(0xf2c14e),
        error: rgb(0xff7373),
        grey: rgb(0xa0a8b8),
        blue: rgb(0x6cb6ff),
        teal: rgb(0x4fd6c8),
        green: rgb(0x7ddc8c),
        yellow: rgb(0xf0d264),
        orange: rgb(0xf7a365),
        pink: rgb(0xf58cbf),
        violet: rgb(0xb49cff),
    };

    pub const LIGHT: Self = Self {
        dark: false,
        chrome: rgb(0xdcdfe5),
        panel: rgb(0xf6f7f9),
        popup: rgb(0xffffff),
        canvas: rgb(0xe9ebef),
        grid: rgb(0xc3c8d2),
        node: rgb(0xfdfdfe),
        field: rgb(0xe6e9ee),
        slider: rgb(0xb5cef5),
        button: rgb(0xdfe3ea),
        hover: rgb(0xd0d6e0),
        selected: rgb(0xc3d8fa),
        outline: rgb(0xc8cdd6),
        shadow: Color32::from_black_alpha(36),
        bright: rgb(0x0e1116),
        text: rgb(0x272c36),
        weak: rgb(0x586173),
        accent: rgb(0x1c60cf),
        on_accent: rgb(0xffffff),
        warning: rgb(0x8f5f00),
        error: rgb(0xc42b2b),
        grey: rgb(0x5f6879),
        blue: rgb(0x1668c4),
        teal: rgb(0x08786f),
        green: rgb(0x1d7a34),
        yellow: rgb(0x8a6c00),
        orange: rgb(0xb4500d),
        pink: rgb(0xbd2c77),
        violet: rgb(0x6a48d0),
    };

    /// The palette in force in `ui`.
    pub fn of(ui: &egui::Ui) -> &'static Self {
        Self::for_visuals(ui.visuals())
    }

    pub fn for_visuals(visuals: &egui::Visuals) -> &'static Self {
        if visuals.dark_mode { &Self::DARK } else { &Self::LIGHT }
    }

    /// The header color of the nodes of a category. An unknown category takes
    /// a hue from its name, so that it is the same on every machine.
    pub fn category(&self, category: &str) -> Color32 {
        let degrees = match category {
            "input" => 15,
            "texture" => 48,
            "color" => 80,
            "blend" | "composite" => 100,
            "pattern" | "shape" => 122,
            "noise" => 152,
            "uv" => 185,
            "mask" | "logic" => 222,
            "math" => 255,
            "vector" | "matrix" | "space" => 285,
            "normal" | "shade" => 312,
            "vertex" => 342,
            "subgraph" => 204,
            "surface" | "material" => 238,
            other => other.bytes().fold(7, |hue, byte| (hue * 31 + u32::from(byte)) % 360),
        };
        self.tint(degrees as f32)
    }

    /// A header color of the given Oklab hue. In Oklab all hues look equally light, so
    /// `bright` text is readable on each.
    fn tint(&self, degrees: f32) -> Color32 {
        let (lightness, chroma) = if self.dark { (0.48, 0.092) } else { (0.85, 0.08) };
        let (b, a) = degrees.to_radians().sin_cos();
        let cone = |(x, y): (f32, f32)| (lightness + chroma * (x * a + y * b)).powi(3);
        let [l, m, s] = [(0.3963, 0.2158), (-0.1056, -0.0639), (-0.0895, -1.2915)].map(cone);
        let mix = |x: f32, y: f32, z: f32| (x * l + y * m + z * s).clamp(0.0, 1.0);
        let (r, g, b) = (
            mix(4.0767, -3.3077, 0.231),
            mix(-1.2684, 2.6098, -0.3413),
            mix(-0.0042, -0.7034, 1.7076),
        );
        egui::Rgba::from_rgb(r, g, b).into()
    }

    /// A header color from cool at 0 to hot at 1.
    pub fn heat(&self, share: f32) -> Color32 {
        let [cold, warm, hot] = if self.dark {
            [rgb(0x343c52), rgb(0x93502a), rgb(0xc92f2f)]
        } else {
            [rgb(0xd3dcee), rgb(0xf7c57f), rgb(0xf57f6f)]
        };
        if share < 0.5 {
            cold.lerp_to_gamma(warm, share.max(0.0) * 2.0)
        } else {
            warm.lerp_to_gamma(hot, (share.min(1.0) - 0.5) * 2.0)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The contrast ratio of WCAG 2, which asks for 4.5 in body text.
    fn contrast(a: Color32, b: Color32) -> f32 {
        let luminance = |color| {
            let linear = egui::Rgba::from(color);
            0.2126 * linear.r() + 0.7152 * linear.g() + 0.0722 * linear.b() + 0.05
        };
        let (a, b) = (luminance(a), luminance(b));
        a.max(b) / a.min(b)
    }

    #[test]
    fn text_is_readable_on_every_surface() {
        for p in [&Palette::DARK, &Palette::LIGHT] {
            for surface in [p.chrome, p.panel, p.popup, p.canvas, p.node, p.field] {
                for text in [p.text, p.weak] {
                    assert!(contrast(text, surface) >= 4.5, "{text:?} on {surface:?}");
                }
            }
            for degrees in 0..360 {
                let header = p.tint(degrees as f32);
                assert!(contrast(p.bright, header) >= 4.5, "hue {degrees}");
            }
        }
    }
}
