import { Type } from 'class-transformer';
import {
  ArrayNotEmpty,
  IsBoolean,
  IsInt,
  IsNotEmpty,
  IsOptional,
  IsString,
  Min,
  ValidateNested,
} from 'class-validator';
import { Customer } from '../customers/schemas';

export class OrderItem {
  @IsInt()
  productId!: number;

  @IsInt()
  @Min(1)
  quantity!: number;
}

export class OrderBasics {
  @IsString()
  @IsNotEmpty()
  customerName!: string;

  @ArrayNotEmpty()
  @ValidateNested({ each: true })
  @Type(() => OrderItem)
  items!: OrderItem[];

  @IsBoolean()
  giftWrap!: boolean;

  /** Missing for a guest. */
  @IsOptional()
  @IsInt()
  customerId?: number;
}

export class OrderInput extends OrderBasics {
  @IsString()
  postcode!: string;
}

/** Version 1 did not ask for a postcode. */
export class OrderInputV1 extends OrderBasics {
  @IsOptional()
  @IsString()
  postcode?: string;
}

export class Order extends OrderInputV1 {
  @IsInt()
  id!: number;

  @IsOptional()
  @ValidateNested()
  @Type(() => Customer)
  customer?: Customer;
}
