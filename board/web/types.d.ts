// What the server sends, as `src/view/` writes it. Clock times are minutes since midnight.

/** A longitude and a latitude, or an x and a y. */
type Point = [number, number];
/** An object of a day's JSON. */
type Keys = Record<string, unknown>;
type Child = Node | string | false | null | undefined | Child[];

type SupplyKind = "orders" | "fleet" | "customers" | "map";
type Supply = { kind: SupplyKind; name: string; is_fixed: boolean };
type ListedDay = {
  id: number;
  name: string;
  date: string;
  is_simulated: boolean;
  is_under_way: boolean;
  is_closed: boolean;
};
type Key = { record: string; name: string; kind: "text" | "number" | "flag" | "clock"; default: unknown; help: string };
type Start = { days: ListedDay[]; supplies: Supply[]; keys: Key[] };

type Work = { label: string; is_a_search: boolean; share: number | null; stage: string | null; draft: number | null };
type Pulse = { serial: number | null; work: Work | null; broker_fault: string | null };

type Position = { lat?: number; lon?: number; x?: number; y?: number };
type Amounts = Record<string, number>;
type Article = { name?: string; product: string; quantity: number };
type OrderKeys = Keys &
  Position & {
    id: string;
    demand?: Amounts;
    articles?: Article[];
    pickup?: Amounts;
    earliest?: string;
    latest?: string;
    windows?: { earliest?: string; latest?: string }[];
  };
type TruckKeys = Keys & { id: string; type: string; driver?: string; compartments?: Amounts };
type DayKeys = Keys & {
  name?: string;
  date?: string;
  currency?: string;
  products: { id: string; unit?: string }[];
  vehicle_types: { id: string; refrigerated?: boolean; compartments?: { id: string; refrigerated?: boolean }[] }[];
  vehicles: TruckKeys[];
  customers: OrderKeys[];
  depot?: Position;
  depots?: Position[];
};
type Visit = {
  id: string;
  name: string;
  orders: string[];
  point: Point | null;
  windows: [number | null, number | null][];
  load: number;
  weight: number;
  goods: string[];
  address?: string;
  phone?: string;
  notes?: string;
  address_match?: string;
  details?: Record<string, string>;
};
type DayDocument = { id: number; keys: DayKeys; visits: Visit[] };
type Streets = { layers: { kind: string; lines: Point[][] }[]; names: [string, Point][]; attribution: string };

type Stop = {
  id: string;
  number: number;
  arrives: number;
  starts: number;
  leaves: number;
  late_minutes: number;
  is_spoiled: boolean;
  lock: string | null;
  loss: number;
};
type Fill = { compartment: string | null; load: number; capacity: number };
type Trip = {
  number: number;
  departs: number;
  returns: number;
  has_left: boolean;
  is_locked: boolean;
  fills: Fill[];
  weight: number;
  breaks: [number, number][];
  stops: Stop[];
  line: Point[];
};
type LoggedStop = { customer: string; trip: number; at: number; late_minutes: number; failed: string | null };
type Probe = { compartment: string | null; celsius: number | null; is_too_warm: boolean };
type Truck = {
  vehicle: string;
  whereabouts: string;
  broke_down: number | null;
  cooling_lost: boolean;
  stops: LoggedStop[];
  colour: string;
  sighting: { at: number | null; point: Point | null; probes: Probe[] } | null;
  trips: Trip[];
};
type Figures = {
  cost: number;
  money: number;
  freshness: number;
  kilometres: number | null;
  late_minutes: number;
  spoiled: number;
  left_out: number;
  other_breaches: number;
};
type Alert = { is_breach: boolean; vehicle: string | null; customer: string | null; text: string };
type Verdict = { figures: Figures; left_out: { id: string; reason: string }[]; alerts: Alert[] };
type Plan = Verdict & { now: number | null; trucks: Truck[] };
type Call = { to: "driver" | "depot" | "customer"; id: string; phone: string | null; message: string };
type ListedCall = Call & { key: string; is_made: boolean };
type DayView = {
  id: number;
  serial: number;
  revision: number;
  document: number;
  draft: number | null;
  undo: string | null;
  redo: string | null;
  plan: Plan;
  warnings: string[];
  fault: string | null;
  calls: { label: string; calls: ListedCall[] }[];
  playing: { now: number; is_over: boolean } | null;
  result: DayResult | null;
  has_broker: boolean;
  outstanding: { unprinted: number[]; unsent: string[]; has_printed: boolean; has_sent: boolean };
};

/** Without a vehicle, it unassigns. Without a position, the stops go to their best places. */
type Move = { stops: string[]; vehicle?: string; trip?: number; position?: number };
type Price =
  | { refusal: string }
  | {
      cost: number;
      freshness: number;
      late_minutes: number;
      position: number | null;
      trip: Trip | null;
      breaches: Alert[];
    };
type Fix = { plan: Verdict; calls: Call[] };
type Choices = { ticket: number; unchanged: Figures; fixes: [Fix, Fix]; visits: Visit[] };

type Totals = {
  money: number;
  freshness: number;
  kilometres: number | null;
  driving_minutes: number;
  drops: number;
  late_drops: number;
};
type Drop = {
  customer: string;
  name: string;
  vehicle: string;
  at: number;
  is_recorded: boolean;
  late_minutes: number;
  uncooled_minutes: number;
  planned_vehicle: string | null;
  planned_at: number | null;
  money: number;
  freshness: number;
};
type DayResult = {
  currency: string | null;
  planned: Totals;
  actual: Totals;
  drops: Drop[];
  not_delivered: { customer: string; name: string; reason: string }[];
};
type ReportRow = {
  id: number | null;
  date: string;
  name: string;
  currency: string | null;
  planned: Totals;
  actual: Totals;
  not_delivered: number;
};
type RangeReport = { days: ReportRow[]; totals: ReportRow[] };

/** Where a plan has a stop. One that is to come has a trip, one that is done has a log, and one that is unassigned a reason. */
type Placement = { truck?: Truck; trip?: Trip; stop?: Stop; logged?: LoggedStop; reason?: string };
