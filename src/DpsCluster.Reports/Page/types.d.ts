/** The JSON that Html/PageData.cs writes. A number that JSON cannot hold comes as text, such as "Infinity". */
interface PageData {
  run: {
    name: string;
    version: string;
    file: string;
    text: string | null;
    overrides: string[];
    files: { name: string; bytes: number; sha256: string }[];
    seed: string;
    threshold: number;
    confidence: number;
    points: number;
    done: number;
    failed: number;
    complete: boolean;
  };
  classes: string[];
  axes: { name: string; labelled: boolean; log: boolean; searched: boolean }[];
  /** For each of its axes, `values` has the coordinates at the `indexes` that are charted. */
  dimensions: { axes: number[]; count: number; thinned: boolean; indexes: number[]; values: Value[][] }[];
  metrics: { id: number; name: string; perClass: boolean; overall: boolean }[];
  /** A metric's id, followed by its `at`. */
  questions: number[][];
  /** Whether the charts are coarser than a report's, to spare a run. */
  sketch: boolean;
  atVaries: boolean;
  atStep: number;
  methods: Method[];
  points: number;
  /** Base64, point by point: 32-bit places in each dimension's `indexes`, ChartPoint's doubles, 16-bit places in `stateList`. */
  places: string;
  numbers: string;
  states: string;
  stateList: RowState[];
}

type Value = number | string;

interface Method {
  name: string;
  kind: string;
  statuses: Record<string, number>;
  judged: number;
  outliers: number;
  undecided: number;
  worst: WorstRow[];
}

interface WorstRow {
  point: number;
  indexes: number[];
  coordinates: Value[];
  jobClass: number;
  metric: string;
  at: string;
  value: Value;
  error: Value;
  reference: string;
  outlier: string;
}

interface RowState {
  status: string;
  outlier: string;
  reference: string;
  note: string;
}

/** An absent number is NaN. */
interface Row {
  value: number;
  low: number;
  high: number;
  error: number;
  state: RowState;
}

/** A metric at one `at`, with the places of its first query and of its `at` in a point's numbers. */
interface Question {
  query: number;
  at: number[];
  atPlace: number;
}

/** One question at one charted point. */
interface Cell {
  point: number;
  question: Question;
}

/** A direction in which cells differ: a dimension of the grid, or a metric's `at`. */
interface Direction {
  /** The same in every update of a campaign's results, as its name and size need not be. */
  key: string;
  /** For a dimension, the grid's index at each place. */
  indexes?: number[];
  name: string;
  size: number;
  /** Whether its axes jump about, as in a sample, so that no line may join its points. */
  scattered: boolean;
  labelled: boolean;
  of(cell: Cell): number;
  label(index: number): string;
}

/** What a chart's axis can show. */
interface Variable {
  name: string;
  title: string;
  labelled: boolean;
  log: boolean;
  /** Whether its values are the probabilities of percentiles. */
  percentile?: boolean;
  directions: Direction[];
  of(cell: Cell): Value;
}

/** A metric, or the values that a search found. */
interface Measure {
  name: string;
  title: string;
  searched: boolean;
  classes: string[];
  methods: Method[];
  questions: Question[];
  directions: Direction[];
  variables: Variable[];
  row(cell: Cell, jobClass: number, method: Method): Row;
}

/** One number of each point. */
interface Quantity {
  measure: Measure;
  question: Question;
  jobClass: number;
}

type Spacing = "auto" | "linear" | "log";

/** All that the reader has chosen. */
interface View {
  tab: "curves" | "map" | "joint" | "versus";
  measure: Measure;
  classes: number[];
  hidden: Set<Method>;
  x: Variable | null;
  y: Variable | null;
  lines: Direction | null;
  chosen: Map<Direction, number>;
  xSpacing: Spacing;
  ySpacing: Spacing;
  curves: "both" | "values" | "errors";
  colour: { method: Method; error: boolean };
  worstOfRest: boolean;
  across: Quantity;
  up: Quantity;
  along: Direction | null;
}

/** A `status` event of the live stream, which Web/LiveStream.cs writes. */
interface LiveStatus {
  campaigns: CampaignStatus[];
  shown: string | null;
  trouble: string | null;
}

/** What `dps status --json` prints for a campaign. */
interface CampaignStatus {
  name: string;
  state: "running" | "interrupted" | "complete";
  points: number;
  points_done: number;
  points_failed: number;
  outliers: number;
  progress: number;
  seconds_left: number | null;
  nodes: NodeStatus[];
}

interface NodeStatus {
  name: string;
  cores: number;
  points: number;
  slices: number;
  seconds: number;
}

/** A column of a table. It sorts by `value`, and shows `text` if it has one. */
interface Column<T> {
  name: string;
  numeric?: boolean;
  value(row: T): Value;
  text?(row: T): string | Node;
}

interface Theme {
  ink: string;
  soft: string;
  grid: string;
  paper: string;
  band: string;
  hues: string[];
  diverging: string[];
  rising: string[];
}

/** Plotly's traces and layouts are passed through, never read. */
type Spec = Record<string, unknown>;

/** The `subject` is what its axes and legend leave unsaid. */
interface Figure {
  traces: Spec[];
  layout: Spec;
  height: number;
  panels: number;
  caption: string;
  subject?: string;
}

interface Scale {
  place(value: Value): number;
  axis: Spec;
  log: boolean;
}

declare const Plotly: {
  version: string;
  react(target: HTMLElement, traces: Spec[], layout: Spec, config: Spec): Promise<unknown>;
  toImage(figure: { data: Spec[]; layout: Spec }, options: Spec): Promise<string>;
};
