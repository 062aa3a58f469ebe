use std::ops::AddAssign;

use glam::{DVec3, dvec3};

/// A weighted sum of squared distances from planes (Garland and Heckbert 1997).
#[derive(Clone, Copy, Default)]
pub(super) struct Quadric {
    /// The terms in x², y², z²; in yz, zx, xy; in x, y, z; and in none.
    squares: DVec3,
    products: DVec3,
    linear: DVec3,
    constant: f64,
}

impl Quadric {
    /// Of `weight * (gradient . point + offset)²`.
    pub(super) fn of(gradient: DVec3, offset: f64, weight: f64) -> Self {
        let weighted = gradient * weight;
        Self {
            squares: weighted * gradient,
            products: 2.0
                * dvec3(weighted.y * gradient.z, weighted.z * gradient.x, weighted.x * gradient.y),
            linear: 2.0 * offset * weighted,
            constant: weight * offset * offset,
        }
    }

    pub(super) fn of_plane(normal: DVec3, through: DVec3, weight: f64) -> Self {
        Self::of(normal, -normal.dot(through), weight)
    }

    pub(super) fn at(&self, point: DVec3) -> f64 {
        let products = dvec3(point.y * point.z, point.z * point.x, point.x * point.y);
        (self.squares * point + self.linear).dot(point)
            + self.products.dot(products)
            + self.constant
    }
}

impl AddAssign for Quadric {
    fn add_assign(&mut self, other: Self) {
        self.squares += other.squares;
        self.products += other.products;
        self.linear += other.linear;
        self.constant += other.constant;
    }
}
