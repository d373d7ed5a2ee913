import { Type } from 'class-transformer';
import { IsDefined, IsIn, IsInt, IsNotEmpty, IsString, ValidateNested } from 'class-validator';

export class Address {
  @IsString()
  city!: string;
}

export class CustomerInput {
  @IsString()
  @IsNotEmpty()
  fullName!: string;

  @IsDefined()
  @ValidateNested()
  @Type(() => Address)
  address!: Address;
}

export class Customer extends CustomerInput {
  @IsInt()
  id!: number;

  @IsIn(['active', 'paused', 'closed'])
  status!: 'active' | 'paused' | 'closed';
}
