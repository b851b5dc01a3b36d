// The variables of a netCDF-4 file, which is an HDF5 file. Each size that it states is checked before any of it is read.
import type { Dataset, File } from "h5wasm" with { "resolution-mode": "import" };
import { GridbookError } from "../../core/errors";
import { host } from "../../core/host";
import { inFull, inMegabytes, LIMITS } from "../limits";
import { refuse, refuseSize } from "../place";
import type { Source } from "../source";

interface Hdf5 {
  readonly File: typeof File;
  readonly FS: { writeFile(name: string, bytes: Uint8Array): void };
}

const SIGNATURE = "\x89HDF\r\n\x1a\n";
const SAVE_AGAIN = "Install Python's netCDF4, and save it again with PyPSA's export_to_netcdf";
/** HDF5's classes of data. */
const CLASS = { integer: 0, float: 1, text: 3, enumeration: 8 };

export class NetCdfFile {
  readonly path: string;
  readonly names: ReadonlySet<string>;
  private readonly file: File;
  private valuesLeft: number = LIMITS.values;
  private bytesLeft: number = LIMITS.bytes;

  constructor(source: Source) {
    this.path = source.path;
    const bytes = source.bytes();
    const start = String.fromCharCode(...bytes.subarray(0, SIGNATURE.length));
    if (start.startsWith("CDF")) refuse(this.path, `this is netCDF 3, and gridbook reads netCDF 4. ${SAVE_AGAIN}`);
    if (start !== SIGNATURE) refuse(this.path, "this is not a netCDF file");
    // Each file gets a copy of the library, whose memory goes with it. So a damaged file cannot affect the next.
    const { File, FS } = host().library<() => Hdf5>("h5wasm")();
    FS.writeFile("network.nc", bytes);
    this.file = this.guarded(() => new File("network.nc", "r"));
    this.names = new Set(this.guarded(() => (this.file.file_id < 0 ? this.damaged() : this.file.keys())));
  }

  /** The file's attributes that start with a prefix, without it. */
  attributes(prefix: string): Map<string, unknown> {
    return this.guarded(() => {
      const named = Object.entries(this.file.attrs).filter(([name]) => name.startsWith(prefix));
      return new Map(named.map(([name, { json_value }]) => [name.slice(prefix.length), [json_value].flat()[0]]));
    });
  }

  shape(name: string): readonly number[] {
    return this.guarded(() => this.dataset(name).shape ?? []);
  }

  units(name: string): string {
    return this.guarded(() => String(this.dataset(name).attrs.units?.value ?? ""));
  }

  /** A variable's values, with its last dimension varying fastest. */
  values(name: string): ArrayLike<number | string> {
    return this.guarded(() => {
      const dataset = this.dataset(name);
      const { type, size, shape } = dataset.metadata;
      if (!Object.values(CLASS).includes(type) || !shape?.length)
        refuse(this.path, `${name} is not a list of numbers or text`);
      const count = shape.reduce((product, length) => product * length, 1);
      if (!(count >= 0)) this.damaged();
      if ((this.valuesLeft -= count) < 0)
        refuseSize(
          this.path,
          `it has more than ${inFull(LIMITS.values)} values that a grid needs, the limit. Save fewer snapshots`,
        );
      if ((this.bytesLeft -= count * size) < 0)
        refuseSize(this.path, `it unpacks to more than ${inMegabytes(LIMITS.bytes)}, the limit`);
      if (shape.length === 1 && count > LIMITS.rows)
        refuseSize(this.path, `${name} has more than ${inFull(LIMITS.rows)} rows, the limit`);
      if (count === 0) return [];
      const values = dataset.value as ArrayLike<number | string | bigint>;
      if (typeof values[0] === "bigint") return Float64Array.from(values, Number);
      return values as ArrayLike<number | string>;
    });
  }

  private dataset(name: string): Dataset {
    const found = this.file.get(name);
    return found && "metadata" in found && "shape" in found ? found : this.damaged();
  }

  private damaged(): never {
    return refuse(this.path, "the file is damaged or cut short. Save it again");
  }

  /** Runs a call into the library, which may fail in any way on a damaged file. */
  private guarded<T>(call: () => T): T {
    try {
      return call();
    } catch (error) {
      if (error instanceof GridbookError) throw error;
      return this.damaged();
    }
  }
}
