import { ByteWriter, type ColumnSource, ParquetWriter, type SchemaElement } from 'hyparquet-writer';
import type { Batch, Columns, ColumnType, Table } from './table';

const ROWS_PER_GROUP = 100_000;

const ELEMENTS: Record<ColumnType, Partial<SchemaElement>> = {
  text: { type: 'BYTE_ARRAY', converted_type: 'UTF8' },
  number: { type: 'DOUBLE' },
  integer: { type: 'INT32' },
  // GPS time is not UTC, so readers must take it as it stands.
  time: { type: 'INT64', logical_type: { type: 'TIMESTAMP', isAdjustedToUTC: false, unit: 'MILLIS' } },
};

function schemaOf(columns: Columns): SchemaElement[] {
  const elements = Object.entries(columns).map(([name, type]) => ({
    name,
    ...ELEMENTS[type],
    repetition_type: 'OPTIONAL' as const,
  }));
  return [{ name: 'root', num_children: elements.length }, ...elements];
}

function sourcesOf(columns: Columns, batch: Batch): ColumnSource[] {
  return Object.entries(columns).map(([name, type]) => ({
    name,
    data: type === 'time' ? batch[name].map((time) => BigInt(time as number)) : batch[name],
  }));
}

export async function* parquetOf({ columns, batches }: Table): AsyncGenerator<Uint8Array> {
  const writer = new ByteWriter();
  // The writer keeps its place in the file apart from its place in the buffer, which can therefore be emptied.
  const drain = (): Uint8Array => {
    const bytes = writer.getBytes().slice();
    writer.index = 0;
    return bytes;
  };
  const parquet = new ParquetWriter({ writer, schema: schemaOf(columns), createdBy: 'stillpoint' });
  for await (const batch of batches) {
    await parquet.write({ columnData: sourcesOf(columns, batch), rowGroupSize: ROWS_PER_GROUP });
    yield drain();
  }
  await parquet.finish();
  yield drain();
}
