#include "cut/brief.h"

bool fits_stock(const cut_brief *brief, double width, double depth, double height) {
    const double least = lesser(width, lesser(depth, height));
    const double most = greater(width, greater(depth, height));
    const double middle = greater(lesser(width, depth), lesser(greater(width, depth), height));
    const double slack = stock_slack(brief);
    return least <= brief->stock[0] + slack && middle <= brief->stock[1] + slack &&
           most <= brief->stock[2] + slack;
}
