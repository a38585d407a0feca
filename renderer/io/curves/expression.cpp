#include <muParser.h>

#include <numbers>

#include "renderer/io/curves/curves_file.h"
#include "renderer/io/words.h"

namespace cevian {
namespace {

void defineFunctions(mu::Parser& parser) {
  parser.DefineConst("pi", std::numbers::pi);
  parser.DefineConst("e", std::numbers::e);
  parser.DefineFun("log", [](double x) { return std::log(x); });
  parser.DefineFun("floor", [](double x) { return std::floor(x); });
  parser.DefineFun("ceil", [](double x) { return std::ceil(x); });
  parser.DefineFun("fract", [](double x) { return x - std::floor(x); });
  parser.DefineFun("mod", [](double x, double y) { return x - y * std::floor(x / y); });
  parser.DefineFun("pow", [](double x, double y) { return std::pow(x, y); });
  parser.DefineFun("hypot", [](double x, double y) { return std::hypot(x, y); });
  parser.DefineFun("step", [](double edge, double x) { return x < edge ? 0.0 : 1.0; });
  parser.DefineFun("mix", [](double a, double b, double t) { return mix(a, b, t); });
  parser.DefineFun(
      "clamp", [](double x, double low, double high) { return std::min(std::max(x, low), high); });
  parser.DefineFun("smoothstep", [](double low, double high, double x) {
    const double t = std::clamp((x - low) / (high - low), 0.0, 1.0);
    return t * t * (3 - 2 * t);
  });
}

/// The parser would take "t = 1" as an assignment.
bool hasLoneEquals(std::string_view text) {
  for (size_t i = text.find('='); i != text.npos; i = text.find('=', i + 1)) {
    const bool followsSign = i > 0 && std::string_view("<>!=").find(text[i - 1]) != text.npos;
    if (!followsSign && !text.substr(i).starts_with("==")) return true;
  }
  return false;
}

}  // namespace

Expression readExpression(const YamlNode& node, Variables variables) {
  if (!node.isScalar()) node.failExpecting("an expression");
  if (const std::optional<double> number = parseNumber(node.scalar)) {
    return [value = *number](const CurvePoint&) { return value; };
  }
  const auto fail = [&](const std::string& cause) {
    node.fail("in the expression " + inQuotes(node.scalar) + ": " + cause);
  };
  if (hasLoneEquals(node.scalar)) fail("write == to compare");
  if (node.scalar.find("**") != std::string::npos) fail("write ^ for a power");

  struct State {
    mu::Parser parser;
    CurvePoint point = {};
  };
  const auto state = std::make_shared<State>();
  try {
    // The optimizer rounds constants to whole numbers for && and ||, which makes 0.5 false.
    state->parser.EnableOptimizer(false);
    defineFunctions(state->parser);
    state->parser.DefineVar("t", &state->point.t);
    if (variables == Variables::kWholePoint) {
      state->parser.DefineVar("x", &state->point.position.x);
      state->parser.DefineVar("y", &state->point.position.y);
      state->parser.DefineVar("nx", &state->point.normal.x);
      state->parser.DefineVar("ny", &state->point.normal.y);
    }
    state->parser.SetExpr(node.scalar);
    state->parser.Eval();
  } catch (const mu::Parser::exception_type& error) {
    std::string hint;
    if (error.GetCode() == mu::ecUNASSIGNABLE_TOKEN) {
      hint = variables == Variables::kOnlyT ? " The variable here is t."
                                            : " The variables are t, x, y, nx and ny.";
    } else if (error.GetCode() == mu::ecMISSING_PARENS && !node.isQuoted) {
      hint = ". An expression with a comma needs quotes.";
    }
    fail(error.GetMsg() + hint);
  }
  if (state->parser.GetNumResults() != 1) fail("it has a comma outside any function's brackets");
  return [state](const CurvePoint& point) {
    state->point = point;
    return state->parser.Eval();
  };
}

}  // namespace cevian
