import { IsInt, IsString } from 'class-validator';
import { GatewayController } from 'express-lapiv';
import { Describe } from 'express-lapiv/openapi';
import {
  Authorized,
  Get,
  JsonController,
  NotFoundError,
  Param,
  QueryParam,
} from 'routing-controllers';

class Product {
  @IsInt()
  id!: number;

  @IsString()
  title!: string;

  @IsInt()
  cents!: number;
}

const products: Product[] = [
  { id: 1, title: 'Teapot', cents: 2400 },
  { id: 2, title: 'Tea cup', cents: 650 },
];

@JsonController('/products')
class ProductsV1 {
  @Get()
  @Describe({ summary: 'List products', returns: [Product] })
  index(): Product[] {
    return products;
  }

  @Get('/:id')
  @Describe({ summary: 'Get a product', returns: Product })
  show(@Param('id') id: number): Product {
    const product = products.find((each) => each.id === id);
    if (!product) throw new NotFoundError('There is no such product.');
    return product;
  }

  @Get('/:id/stock')
  @Authorized('staff')
  @Describe({ summary: 'Count the stock (staff only)', returns: { type: 'integer' } })
  stock(@Param('id') id: number): number {
    return this.show(id).id * 12;
  }
}

/** Declares only what is new. `/products/search` wins over version 1's `/products/:id`. */
@JsonController('/products')
class ProductsV2 {
  @Get('/search')
  @Describe({ summary: 'Search products', returns: [Product] })
  search(@QueryParam('q', { required: true }) text: string): Product[] {
    return products.filter(({ title }) => title.toLowerCase().includes(text.toLowerCase()));
  }
}

export class ProductsGateway extends GatewayController {
  apiControllers = [ProductsV1, ProductsV2];
}
