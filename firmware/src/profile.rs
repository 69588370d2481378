//! The largest day that this build holds, and the statics for it.

#[cfg(all(not(feature = "fleet"), not(feature = "working-day")))]
pub use freshroute_core::profile::{TRUCK as LIMITS, TruckProblem as Tables, TruckWorkspace as Workspace};
#[cfg(all(feature = "fleet", not(feature = "working-day")))]
pub use freshroute_core::profile::{UNIT as LIMITS, UnitProblem as Tables, UnitWorkspace as Workspace};
#[cfg(all(not(feature = "fleet"), feature = "working-day"))]
pub use freshroute_core::profile::{
    WORKING_TRUCK as LIMITS, WorkingTruckProblem as Tables, WorkingTruckWorkspace as Workspace,
};
#[cfg(all(feature = "fleet", feature = "working-day"))]
pub use freshroute_core::profile::{
    WORKING_UNIT as LIMITS, WorkingUnitProblem as Tables, WorkingUnitWorkspace as Workspace,
};
