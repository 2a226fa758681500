//! Makes an image's mipmaps as the manifest's `alpha` and `cutout` ask.

use glam::{Vec2, Vec4};

use crate::manifest::{Cutout, Texture};

pub struct Level {
    pub width: u32,
    pub height: u32,
    pub texels: Vec<Vec4>,
}

/// Point `(a, b)` of an even spread over the unit square: the R2 sequence.
fn spread(a: u32, b: u32) -> [f32; 2] {
    [f64::from(a) * 0.754_877_666_2, f64::from(b) * 0.569_840_291].map(|x| x.fract() as f32)
}

impl Level {
    pub fn with_mipmaps(self, texture: &Texture) -> Vec<Self> {
        let mut levels = vec![self];
        while let Some(last) = levels.last().filter(|last| last.texels.len() > 1) {
            levels.push(last.halved(texture.alpha.is_some()));
        }
        if let Some(cutout) = texture.cutout {
            let wanted = levels[0].coverage(cutout, |level, x, y| level.at(x, y)[cutout.channel]);
            // A few texels cannot hold a share of coverage.
            levels.truncate(levels.partition_point(|level| level.texels.len() >= 16).max(1));
            levels[1..].iter_mut().for_each(|level| level.restore_coverage(cutout, wanted));
        }
        levels
    }

    fn at(&self, x: u32, y: u32) -> Vec4 {
        self.texels[(y.min(self.height - 1) * self.width + x.min(self.width - 1)) as usize]
    }

    fn halved(&self, alpha_is_opacity: bool) -> Self {
        let (width, height) = ((self.width / 2).max(1), (self.height / 2).max(1));
        let mean = |index: u32| {
            let (x, y) = (index % width * 2, index / width * 2);
            let four = [self.at(x, y), self.at(x + 1, y), self.at(x, y + 1), self.at(x + 1, y + 1)];
            let plain = four.iter().sum::<Vec4>() / 4.0;
            let weighted = four.iter().map(|&texel| texel * texel.w).sum::<Vec4>() / 4.0;
            if alpha_is_opacity && plain.w > 0.0 {
                (weighted / plain.w).with_w(plain.w)
            } else {
                plain
            }
        };
        Self { width, height, texels: (0..width * height).map(mean).collect() }
    }

    /// At how many of a fixed set of points the filtered `value` passes the cutoff.
    fn coverage(&self, cutout: Cutout, value: impl Fn(&Self, u32, u32) -> f32) -> usize {
        let size = Vec2::new(self.width as f32, self.height as f32);
        let passes = |&point: &u32| {
            let place = Vec2::from(spread(point, point)) * size + size - 0.5;
            let at = |x, y| {
                value(self, (place.x as u32 + x) % self.width, (place.y as u32 + y) % self.height)
            };
            let row = |y| at(0, y) + (at(1, y) - at(0, y)) * place.x.fract();
            row(0) + (row(1) - row(0)) * place.y.fract() >= cutout.cutoff
        };
        (0..4096).filter(passes).count()
    }

    /// Searches for the factor on the channel's odds that gives the `wanted` coverage. It is dithered,
    /// so that a level of one value can pass in part.
    fn restore_coverage(&mut self, cutout: Cutout, wanted: usize) {
        let scaled = |level: &Self, x, y, stops: f32| {
            let dither = 0.75 + 0.5 * spread(x, y).iter().sum::<f32>().fract();
            let value = level.at(x, y)[cutout.channel].clamp(0.0, 1.0);
            let odds = value * stops.exp2() * dither;
            odds / (odds + 1.0 - value)
        };
        let mut stops = 0.0;
        for step in (0..14).map(|halvings| 6.0 / (1 << halvings) as f32) {
            let found = self.coverage(cutout, |level, x, y| scaled(level, x, y, stops));
            stops += step * f32::from(wanted.cmp(&found) as i8);
        }
        for index in 0..self.width * self.height {
            let value = scaled(self, index % self.width, index / self.width, stops);
            self.texels[index as usize][cutout.channel] = value;
        }
    }
}
