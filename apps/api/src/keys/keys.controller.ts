import { Body, Controller, Delete, Get, Param, Post, Query } from '@nestjs/common';
import {
  issuedKeySchema,
  keySchema,
  type NewKeyRequest,
  newKeySchema,
  pageOf,
  type PageQuery,
  pageQuerySchema,
} from '@stillpoint/contract';
import { type Caller, CurrentCaller } from '../access/caller';
import { Endpoint } from '../http/endpoint';
import { KeysService } from './keys.service';

@Controller('v1/keys')
export class KeysController {
  constructor(private readonly keys: KeysService) {}

  @Get()
  @Endpoint('admin', "List the organisation's keys", { returns: pageOf(keySchema) })
  list(@CurrentCaller() caller: Caller, @Query({ schema: pageQuerySchema }) query: PageQuery) {
    return this.keys.list(caller, query);
  }

  @Post()
  @Endpoint('admin', 'Make a key', { status: 201, returns: issuedKeySchema })
  create(@CurrentCaller() caller: Caller, @Body({ schema: newKeySchema }) request: NewKeyRequest) {
    return this.keys.create(caller, request);
  }

  @Delete(':key')
  @Endpoint('admin', 'Revoke a key, by its id', { status: 204 })
  revoke(@CurrentCaller() caller: Caller, @Param('key') id: string) {
    return this.keys.revoke(caller, id);
  }
}
