// Model-predictive control of a cart. Each tick improves the plan by a fixed number of kernel steps, and allocates nothing.
using Controller;
using RkFw;

const int Horizon = 20,
    StepsATick = 30,
    Ticks = 200;

// The plan is kept from tick to tick. Starting the schedule late keeps the first steps from throwing it away.
const int FirstIndex = 10;

double[] plan = new double[Horizon],
    average = new double[Horizon],
    scratch = new double[AveragedKernel.ScratchLength(Horizon)];
var cart = new Cart(Position: 3, Speed: 0);

Tick();
long before = GC.GetAllocatedBytesForCurrentThread();
for (int tick = 1; tick < Ticks; tick++)
    Tick();
long allocated = GC.GetAllocatedBytesForCurrentThread() - before;

Console.WriteLine($"After {Ticks} ticks the cart is at {cart.Position:F2}, and the loop has allocated {allocated} bytes.");
return Math.Abs(cart.Position) < 0.05 && allocated == 0 ? 0 : 1;

void Tick()
{
    var problem = new Parking(cart);
    plan.CopyTo(average, 0);
    for (int k = FirstIndex; k < FirstIndex + StepsATick; k++)
        AveragedKernel.Step(ref problem, plan, average, scratch, k);

    cart = cart.Pushed(plan[0]);
    plan.AsSpan(1).CopyTo(plan);
}
