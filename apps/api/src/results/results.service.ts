import { Injectable } from '@nestjs/common';
import {
  type DailyDisplacement,
  type DailyQuery,
  type DailyResult,
  dateSchema,
  type Format,
  type Page,
} from '@stillpoint/contract';
import type { Site } from '@stillpoint/database';
import { z } from 'zod';
import { cursorText, readCursor, toPage } from '../http/paging';
import { Reply } from '../http/reply';
import { exportHeaders, exportStream, type FileFormat } from '../tables/export';
import type { Table } from '../tables/table';
import { dailyResultTable, displacementTable, presentDailyResult, presentDisplacement } from './present';
import { ResultsRepository } from './results.repository';

const positionSchema = z.object({ date: dateSchema, method: cursorText.default('') });

const sliceOf = (query: DailyQuery) => ({ after: readCursor(query, positionSchema), take: query.limit + 1 });

function download(format: FileFormat, stem: string, table: Table): Reply {
  const version = JSON.stringify([format, stem, table]);
  return new Reply({ version, headers: exportHeaders(format, stem), body: () => exportStream(format, table) });
}

/** A site's results of one row a day. */
@Injectable()
export class ResultsService {
  constructor(private readonly results: ResultsRepository) {}

  async displacements({ id, name }: Site, query: DailyQuery, format: Format): Promise<Page<DailyDisplacement> | Reply> {
    const rows = await this.results.displacements(id, query, format === 'json' ? sliceOf(query) : {});
    if (format !== 'json') return download(format, `${name}-displacements`, displacementTable(name, rows));
    return toPage(rows.map(presentDisplacement), query, ({ date }) => ({ date }));
  }

  async dailyResults({ id, name }: Site, query: DailyQuery, format: Format): Promise<Page<DailyResult> | Reply> {
    const rows = await this.results.dailyResults(id, query, format === 'json' ? sliceOf(query) : {});
    if (format !== 'json') return download(format, `${name}-results`, dailyResultTable(name, rows));
    return toPage(rows.map(presentDailyResult), query, ({ date, method }) => ({ date, method }));
  }
}
