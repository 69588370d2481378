//! Where the truck is, and whether it stands, from noisy fixes.

use serde::{Deserialize, Serialize};

use super::{Moment, Position};

const METRES_A_UNIT: f32 = 0.011_119_5;
/// Faster than any truck. With the noise of a fix, it says how far the next can be.
const FASTEST_METRES_A_SECOND: f32 = 50.0;
const WORST_NOISE_METRES: f32 = 100.0;
/// So many fixes in a row that agree with each other are true, however far they are from the last.
const FIXES_TO_BELIEVE: u8 = 4;
/// Fixes that come this often are dense, and the first after a silence is mostly within so many seconds of driving.
const DENSE_SECONDS: u32 = 5;
const WAKING_SECONDS: u32 = 30;
const SMOOTHING_SECONDS: f32 = 6.0;
/// A truck that stays within this of its mean position stands.
pub(super) const STAND_METRES: f32 = 30.0;
/// Noise may take it outside for fewer fixes than this.
const STRAYS: u8 = 3;
/// A fix is stale after this.
const FRESH_SECONDS: u32 = 120;

/// Metres east and north of the depot.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(super) struct Point([f32; 2]);

impl Point {
    /// On a map that is flat around `origin`, which is true enough for a day's drive.
    pub fn of(position: Position, origin: Position) -> Self {
        const TURN: i64 = 3_600_000_000;
        let east = match i64::from(position.lon) - i64::from(origin.lon) {
            east if east > TURN / 2 => east - TURN,
            east if east < -TURN / 2 => east + TURN,
            east => east,
        };
        let north = position.lat.saturating_sub(origin.lat) as f32;
        let square = (origin.lat as f32 * (1e-7 * core::f32::consts::PI / 180.0)).abs().min(1.6);
        let square = square * square;
        // The cosine's series, since libm's would take kilobytes.
        let cosine = 1.0 - square * (0.5 - square * (1.0 / 24.0 - square / 720.0));
        Self([east as i32 as f32 * cosine * METRES_A_UNIT, north * METRES_A_UNIT])
    }

    /// A quick way to rule most places out, by their latitude alone.
    pub fn may_be_within(self, metres: f32, position: Position, origin: Position) -> bool {
        (position.lat.saturating_sub(origin.lat) as f32 * METRES_A_UNIT - self.0[1]).abs() <= metres
    }

    pub fn square_metres_to(self, other: Self) -> f32 {
        let [east, north] = [self.0[0] - other.0[0], self.0[1] - other.0[1]];
        east * east + north * north
    }

    pub fn metres_to(self, other: Self) -> f32 {
        libm::sqrtf(self.square_metres_to(other))
    }

    pub fn is_within(self, metres: f32, other: Self) -> bool {
        self.square_metres_to(other) <= metres * metres
    }

    fn towards(self, other: Self, share: f32) -> Self {
        Self([0, 1].map(|axis| self.0[axis] + share * (other.0[axis] - self.0[axis])))
    }
}

/// A time that the truck spends in one spot. While it drives, each lasts a few seconds.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stand {
    pub at: Point,
    pub since: Moment,
    /// The last fix there.
    pub until: u32,
    fixes: u16,
    strays: u8,
}

impl Stand {
    fn new(at: Point, now: Moment) -> Self {
        Self { at, since: now, until: now.at, fixes: 1, strays: 0 }
    }

    pub fn seconds(&self) -> u32 {
        self.until - self.since.at
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Motion {
    /// The last fix that was believed.
    pub time: u32,
    pub position: Position,
    pub point: Point,
    /// The usual time between two fixes, which is the shorter of the last two gaps.
    pub seconds_a_fix: u32,
    last_gap: u32,
    smooth: Point,
    pub stand: Stand,
    /// Fixes that were too far off, and how many in a row have agreed.
    doubted: Option<(Point, u32, u8)>,
}

fn can_be_driven(from: Point, since: u32, to: Point, now: u32) -> bool {
    from.is_within(WORST_NOISE_METRES + FASTEST_METRES_A_SECOND * (now - since) as f32, to)
}

impl Motion {
    pub fn new(now: Moment, position: Position, point: Point) -> Self {
        let stand = Stand::new(point, now);
        Self {
            time: now.at,
            position,
            point,
            seconds_a_fix: 1,
            last_gap: u32::MAX,
            smooth: point,
            stand,
            doubted: None,
        }
    }

    pub fn expect_fixes_every(&mut self, seconds: u32) {
        (self.seconds_a_fix, self.last_gap) = (seconds.clamp(1, FRESH_SECONDS), seconds);
    }

    pub fn is_fresh(&self, now: u32) -> bool {
        now - self.time <= FRESH_SECONDS
    }

    /// Takes a fix, unless it is wild.
    pub fn follow(&mut self, moment: Moment, position: Position, point: Point) -> bool {
        let (now, doubted) = (moment.at, self.doubted.take());
        let gap = now - self.time;
        // Any fix could be driven to in a long silence. Where the next comes soon, it may as well be waited for.
        let is_far = self.last_gap <= DENSE_SECONDS && !can_be_driven(self.point, 0, point, gap.min(WAKING_SECONDS));
        if is_far || !can_be_driven(self.point, self.time, point, now) {
            let agreeing = doubted.filter(|&(from, since, _)| can_be_driven(from, since, point, now));
            let (count, is_possible) =
                (agreeing.map_or(1, |(.., count)| count + 1), can_be_driven(self.point, self.time, point, now));
            if count < if is_possible { 2 } else { FIXES_TO_BELIEVE } {
                self.doubted = Some((point, now, count));
                return false;
            }
            if !is_possible {
                *self = Self::new(moment, position, point);
                return true;
            }
        }
        let (last_gap, seconds) = (core::mem::replace(&mut self.last_gap, gap), gap as f32);
        // A longer one is a silence, and says nothing of the receiver's rate.
        if gap.min(last_gap) <= FRESH_SECONDS {
            self.seconds_a_fix = gap.min(last_gap).max(1);
        }
        // After a long gap, the last position says nothing of this one.
        let share = if seconds > 4.0 * SMOOTHING_SECONDS { 1.0 } else { seconds / (seconds + SMOOTHING_SECONDS) };
        (self.time, self.position, self.point, self.smooth) = (now, position, point, self.smooth.towards(point, share));
        let stand = &mut self.stand;
        if stand.at.is_within(STAND_METRES, self.smooth) {
            stand.fixes = stand.fixes.saturating_add(1);
            (stand.at, stand.until, stand.strays) =
                (stand.at.towards(self.smooth, 1.0 / f32::from(stand.fixes)), now, 0);
        } else if stand.strays + 1 < STRAYS && stand.fixes > 1 && stand.at.is_within(2.0 * STAND_METRES, self.smooth) {
            stand.strays += 1;
        } else {
            *stand = Stand::new(self.smooth, moment);
        }
        true
    }
}
